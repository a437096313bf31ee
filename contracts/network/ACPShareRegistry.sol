// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP} from "../lib/ACP.sol";
import {ShareHeader, ShareLedger} from "./registries/ShareLedger.sol";

/// @notice Where SDK 0.7 and 0.8 post a shared ACP for its recipient. It keeps each ACP whole.
contract ACPShareRegistry is ShareLedger {
    mapping(bytes32 shareId => bytes) private _encoded;

    event Shared(address indexed recipient, address indexed issuer, bytes32 shareId);
    event ShareRemoved(address indexed recipient, address indexed issuer, bytes32 shareId);

    function share(ACP memory acp) external returns (bytes32 shareId) {
        shareId = _post(acp);
        _encoded[shareId] = abi.encode(acp);
        emit Shared(acp.recipient, acp.issuer, shareId);
    }

    function removeShare(bytes32 shareId) external {
        ShareHeader memory header = _withdraw(shareId);
        delete _encoded[shareId];
        emit ShareRemoved(header.recipient, header.issuer, shareId);
    }

    /// @notice Leaves out those that have expired or were revoked.
    function sharesFor(address recipient) external view returns (ACP[] memory acps) {
        bytes32[] memory ids = _validIdsFor(recipient);
        acps = new ACP[](ids.length);
        for (uint256 i = 0; i < ids.length; ++i) acps[i] = getShare(ids[i]);
    }

    /// @notice All zeros for an unknown id.
    function getShare(bytes32 shareId) public view returns (ACP memory acp) {
        if (_encoded[shareId].length != 0) acp = abi.decode(_encoded[shareId], (ACP));
    }
}
