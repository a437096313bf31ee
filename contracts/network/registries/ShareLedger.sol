// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {ACP} from "../../lib/ACP.sol";
import {
    AlreadyShared,
    IssuerSignatureMissing,
    NotIssuer,
    NotIssuerOrRecipient,
    RecipientMissing,
    SealingKeyMustBeEmpty,
    ShareExpired,
    UnknownShare
} from "../../lib/Errors.sol";
import {Revocation} from "../../lib/Revocation.sol";

/// @notice What decides whether a posted share is still good, and the block in which it was posted.
struct ShareHeader {
    address issuer;
    uint64 expiration;
    address recipient;
    uint64 blockNumber;
    address revokerContract;
    uint256 revokerData;
}

/// @notice The rules that both share registries have: who may post and remove a share, and which are listed.
abstract contract ShareLedger {
    using EnumerableSet for EnumerableSet.Bytes32Set;

    mapping(bytes32 shareId => ShareHeader) internal _headers;
    mapping(address recipient => EnumerableSet.Bytes32Set) private _inboxes;

    function exists() external pure returns (bool) {
        return true;
    }

    function isShareValid(bytes32 shareId) public view returns (bool) {
        ShareHeader storage header = _headers[shareId];
        if (header.issuer == address(0) || header.expiration < block.timestamp) return false;
        return !Revocation.mayBeRevoked(header.revokerContract, header.issuer, header.revokerData);
    }

    function _post(ACP memory acp) internal returns (bytes32 shareId) {
        if (acp.issuer != msg.sender) revert NotIssuer();
        if (acp.recipient == address(0)) revert RecipientMissing();
        if (acp.sealingKey != 0) revert SealingKeyMustBeEmpty();
        if (acp.issuerSignature.length == 0) revert IssuerSignatureMissing();
        if (acp.expiration < block.timestamp) revert ShareExpired();
        shareId = keccak256(abi.encode(acp));
        if (!_inboxes[acp.recipient].add(shareId)) revert AlreadyShared();
        _headers[shareId] = ShareHeader({
            issuer: acp.issuer,
            expiration: acp.expiration,
            recipient: acp.recipient,
            blockNumber: uint64(block.number),
            revokerContract: acp.revokerContract,
            revokerData: acp.revokerData
        });
    }

    function _withdraw(bytes32 shareId) internal returns (ShareHeader memory header) {
        header = _headers[shareId];
        if (header.issuer == address(0)) revert UnknownShare();
        if (header.issuer != msg.sender && header.recipient != msg.sender) revert NotIssuerOrRecipient();
        _inboxes[header.recipient].remove(shareId);
        delete _headers[shareId];
    }

    function _validIdsFor(address recipient) internal view returns (bytes32[] memory ids) {
        ids = _inboxes[recipient].values();
        uint256 kept = 0;
        for (uint256 i = 0; i < ids.length; ++i) if (isShareValid(ids[i])) ids[kept++] = ids[i];
        // Solidity cannot shorten an array.
        assembly ("memory-safe") {
            mstore(ids, kept)
        }
    }
}
