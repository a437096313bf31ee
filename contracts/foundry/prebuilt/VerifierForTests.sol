// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {LengthMismatch} from "../../lib/Errors.sol";
import {EncryptedInput} from "../../lib/Signatures.sol";
import {MockZkVerifier} from "../../network/MockZkVerifier.sol";
import {CoFheEncryption} from "../lib/CoFheEncryption.sol";

/// @notice The mock verifier, with the two functions of Fhenix's that only Solidity tests call.
contract VerifierForTests is MockZkVerifier {
    function zkVerifyPacked(
        uint256[] memory values,
        uint8[] memory utypes,
        address user,
        uint8 securityZone,
        uint256 chainId
    ) external returns (EncryptedInput[] memory inputs) {
        if (values.length != utypes.length) revert LengthMismatch();
        inputs = new EncryptedInput[](values.length);
        for (uint256 i = 0; i < values.length; ++i) {
            inputs[i] = zkVerify(values[i], utypes[i], user, securityZone, chainId);
        }
    }

    /// @notice An input that is not signed yet. It is the signature that binds it to a user and a chain.
    function zkVerify(
        uint256 value,
        uint8 utype,
        address /* user */,
        uint8 securityZone,
        uint256 /* chainId */
    ) public returns (EncryptedInput memory) {
        return EncryptedInput(CoFheEncryption.newHandle(utype, value, securityZone), securityZone, utype, "");
    }
}
