// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP} from "../lib/ACP.sol";
import {ShareHeader, ShareLedger} from "./registries/ShareLedger.sol";

/// @notice Where SDK 1.0 posts a shared ACP. It keeps a header, which names the block whose event has the rest.
contract ACPShareRegistryV1 is ShareLedger {
    event Shared(address indexed recipient, address indexed issuer, bytes32 indexed shareId, ACP acp, bytes metadata);
    event ShareRemoved(address indexed recipient, address indexed issuer, bytes32 indexed shareId);

    function share(ACP memory acp, bytes memory metadata) external returns (bytes32 shareId) {
        shareId = _post(acp);
        emit Shared(acp.recipient, acp.issuer, shareId, acp, metadata);
    }

    function removeShare(bytes32 shareId) external {
        ShareHeader memory header = _withdraw(shareId);
        emit ShareRemoved(header.recipient, header.issuer, shareId);
    }

    /// @notice Leaves out those that have expired or were revoked.
    function sharesFor(
        address recipient
    ) external view returns (bytes32[] memory shareIds, ShareHeader[] memory headers) {
        shareIds = _validIdsFor(recipient);
        headers = new ShareHeader[](shareIds.length);
        for (uint256 i = 0; i < shareIds.length; ++i) headers[i] = _headers[shareIds[i]];
    }

    /// @notice All zeros for an unknown id.
    function getShare(bytes32 shareId) external view returns (ShareHeader memory) {
        return _headers[shareId];
    }
}
