// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {InvalidSignature, InvalidSigner} from "./Errors.sol";
import {Handle} from "./Handle.sol";
import {InputHandles} from "./InputHandles.sol";
import {Plaintexts} from "./Plaintexts.sol";
import {Settings} from "./Settings.sol";

struct EncryptedInput {
    uint256 ctHash;
    uint8 securityZone;
    uint8 utype;
    bytes signature;
}

/// @notice One input of a batch, which has one signature for all.
struct BatchInput {
    uint256 ctHash;
    uint8 securityZone;
    uint8 utype;
}

/// @notice The signatures on inputs and on decryption results.
/// @dev Two published clients sign another digest in mock mode. Each gets a second try, and the error is
/// always that of the network's digest.
library Signatures {
    function requireInput(EncryptedInput calldata input, address sender, address verifier) internal view {
        bytes32 digest = keccak256(
            abi.encodePacked(input.ctHash, input.utype, input.securityZone, sender, block.chainid)
        );
        address signer = ECDSA.recoverCalldata(digest, input.signature);
        if (signer != verifier && !_signedByCofhejs(input, sender, verifier)) revert InvalidSigner(signer, verifier);
    }

    /// @notice What the verifier signs: the inputs in order, each bound to the sender, the chain and the calling contract.
    function batchDigest(BatchInput[] calldata inputs, address sender) internal view returns (bytes32) {
        bytes32[] memory hashes = new bytes32[](inputs.length);
        for (uint256 i = 0; i < inputs.length; ++i) {
            BatchInput calldata input = inputs[i];
            hashes[i] = keccak256(
                abi.encodePacked(input.ctHash, input.utype, input.securityZone, sender, block.chainid, msg.sender)
            );
        }
        return keccak256(abi.encodePacked(hashes));
    }

    function requireResult(Handle handle, uint256 value, bytes calldata signature) internal view {
        (bool valid, address signer) = checkResult(handle, value, signature);
        if (valid) return;
        if (signer == address(0)) revert InvalidSignature();
        revert InvalidSigner(signer, Settings.load().decryptResultSigner);
    }

    /// @return valid Whether the result is accepted.
    /// @return signer Who signed the network's digest; zero for a malformed signature.
    function checkResult(
        Handle handle,
        uint256 value,
        bytes calldata signature
    ) internal view returns (bool valid, address signer) {
        address expected = Settings.load().decryptResultSigner;
        if (expected == address(0)) return (true, address(0));
        signer = _recover(
            keccak256(abi.encodePacked(value, uint32(handle.utype()), uint64(block.chainid), handle.raw())),
            signature
        );
        if (signer == expected || signer == address(0)) return (signer == expected, signer);
        // The digest of @cofhe/sdk 0.4.0.
        valid = _recover(keccak256(abi.encodePacked(handle.raw(), value)), signature) == expected;
    }

    function _signedByCofhejs(
        EncryptedInput calldata input,
        address sender,
        address verifier
    ) private view returns (bool) {
        if (!InputHandles.isBoundTo(input.ctHash, sender, input.utype, input.securityZone)) return false;
        // Without the value the signature cannot be checked, and the cause is the lost value, not the signer.
        uint256 value = Plaintexts.get(Handle.wrap(input.ctHash));
        bytes32 digest = keccak256(abi.encodePacked(value, int32(uint32(input.securityZone)), input.utype));
        digest = MessageHashUtils.toEthSignedMessageHash(MessageHashUtils.toEthSignedMessageHash(digest));
        return _recover(digest, input.signature) == verifier;
    }

    function _recover(bytes32 digest, bytes calldata signature) private pure returns (address signer) {
        (signer, , ) = ECDSA.tryRecoverCalldata(digest, signature);
    }
}
