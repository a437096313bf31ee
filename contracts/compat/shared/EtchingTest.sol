// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {EncryptedInput} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {INPUT_SIGNER} from "../../foundry/lib/CoFheAccounts.sol";
import {CoFheEncryption} from "../../foundry/lib/CoFheEncryption.sol";
import {ACL_ADDRESS as MOCK_ACL} from "../../lib/Addresses.sol";
import {FhenixTest} from "./FhenixTest.sol";

/// @notice What each of Fhenix's `CoFheTest`s has. They set the mocks up as they are constructed.
abstract contract EtchingTest is FhenixTest {
    address public constant ACL_ADDRESS = MOCK_ACL;

    address internal constant ZK_VERIFIER_SIGNER_ADDRESS = INPUT_SIGNER;

    constructor() {
        etchFhenixMocks();
    }

    function etchFhenixMocks() internal {
        vm.chainId(420105);
        _cofheServeFhenixZones();
    }

    function createEncryptedInput(
        uint8 utype,
        uint256 value,
        uint8 zone,
        address user
    ) internal returns (EncryptedInput memory) {
        return abi.decode(CoFheEncryption.encodedInput(utype, value, user, zone), (EncryptedInput));
    }
}
