// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import CofheTest.sol whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {
    INPUT_SIGNER as ZK_VERIFIER_SIGNER_ADDRESS,
    RESULT_SIGNER as DECRYPT_RESULT_SIGNER_ADDRESS
} from "../../foundry/lib/CoFheAccounts.sol";
import {ADDRESS_BOOK, REVOKER, TASK_MANAGER} from "../../lib/Addresses.sol";
import {CofheClient} from "../foundry-plugin-1.0/contracts/CofheClient.sol";
import {AcpFields} from "./AcpFields.sol";
import {
    ACPTimestampRevoker,
    MockACL,
    MockCoFHEAddressBook,
    MockTaskManager,
    MockThresholdNetwork,
    MockThresholdNetworkSigner,
    MockZkVerifier,
    MockZkVerifierSigner
} from "./AcpViews.sol";
import {PluginTest} from "./PluginTest.sol";

/// @notice What `CofheTest` has from 0.7 on, apart from the share registry, whose functions changed in 1.0.
abstract contract AcpPluginTest is PluginTest, AcpFields {
    address internal constant MOCKS_TASK_MANAGER_ADDRESS = TASK_MANAGER;

    MockCoFHEAddressBook public mockAddressBook = MockCoFHEAddressBook(ADDRESS_BOOK);
    ACPTimestampRevoker public acpRevoker = ACPTimestampRevoker(REVOKER);

    function createCofheClient() public returns (CofheClient) {
        return new CofheClient();
    }
}
