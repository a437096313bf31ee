// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP, Acps} from "../../lib/ACP.sol";
import {Handle} from "../../lib/Handle.sol";
import {Permission, PermitDigests} from "../../lib/Permission.sol";
import {COFHE_VM} from "../ICoFheVm.sol";
import {INPUT_SIGNER_KEY, RESULT_SIGNER_KEY} from "./CoFheAccounts.sol";

/// @notice Signs as the network's services do, and as a permit's issuer and recipient do.
library CoFheSigning {
    /// @notice An `InE…` input, for the account that will send it.
    function input(uint256 handle, uint8 utype, uint8 zone, address user) internal view returns (bytes memory) {
        return sign(INPUT_SIGNER_KEY, keccak256(abi.encodePacked(handle, utype, zone, user, block.chainid)));
    }

    /// @notice What one input adds to the proof of its batch.
    function batchItem(
        uint256 handle,
        uint8 utype,
        uint8 zone,
        address user,
        address consumer
    ) internal view returns (bytes32) {
        return keccak256(abi.encodePacked(handle, utype, zone, user, block.chainid, consumer));
    }

    function result(uint256 handle, uint256 value) internal view returns (bytes memory) {
        uint32 utype = uint32(Handle.wrap(handle).utype());
        return sign(RESULT_SIGNER_KEY, keccak256(abi.encodePacked(value, utype, uint64(block.chainid), handle)));
    }

    /// @dev The digest goes by whether the permit has a recipient.
    function asIssuer(Permission memory permission, uint256 key) internal view returns (Permission memory) {
        permission.issuerSignature = sign(key, PermitDigests.forIssuer(permission));
        return permission;
    }

    function asIssuer(ACP memory acp, uint256 key) internal view returns (ACP memory) {
        acp.issuerSignature = sign(key, Acps.issuerDigest(acp));
        return acp;
    }

    function asRecipient(Permission memory permission, uint256 key) internal view returns (Permission memory) {
        permission.recipientSignature = sign(key, PermitDigests.forRecipient(permission));
        return permission;
    }

    function asRecipient(ACP memory acp, uint256 key) internal view returns (ACP memory) {
        acp.recipientSignature = sign(key, Acps.recipientDigest(acp));
        return acp;
    }

    function batch(bytes32[] memory items) internal pure returns (bytes memory) {
        return sign(INPUT_SIGNER_KEY, keccak256(abi.encodePacked(items)));
    }

    function sealingKey(uint256 seed) internal pure returns (bytes32) {
        return keccak256(abi.encode("sealing key", seed));
    }

    function sign(uint256 key, bytes32 digest) internal pure returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = COFHE_VM.sign(key, digest);
        return abi.encodePacked(r, s, v);
    }
}
