// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {BatchInput, EncryptedInput} from "../../lib/Signatures.sol";
import {CoFheSigning} from "../lib/CoFheSigning.sol";

/// @notice Signs whatever it is given, as Fhenix's `MockZkVerifierSigner` and `MockThresholdNetworkSigner` do.
contract SignerForTests {
    function zkVerifySignPacked(
        EncryptedInput[] memory inputs,
        address sender
    ) external view returns (EncryptedInput[] memory) {
        for (uint256 i = 0; i < inputs.length; ++i) inputs[i] = zkVerifySign(inputs[i], sender);
        return inputs;
    }

    function zkVerifyBatchSign(
        BatchInput[] memory inputs,
        address sender,
        address consumer
    ) external view returns (bytes memory) {
        bytes32[] memory items = new bytes32[](inputs.length);
        for (uint256 i = 0; i < inputs.length; ++i) {
            BatchInput memory input = inputs[i];
            items[i] = CoFheSigning.batchItem(input.ctHash, input.utype, input.securityZone, sender, consumer);
        }
        return CoFheSigning.batch(items);
    }

    function signDecryptResult(uint256 ctHash, uint256 value) external view returns (bytes memory) {
        return CoFheSigning.result(ctHash, value);
    }

    function zkVerifySign(EncryptedInput memory input, address sender) public view returns (EncryptedInput memory) {
        input.signature = CoFheSigning.input(input.ctHash, input.utype, input.securityZone, sender);
        return input;
    }
}
