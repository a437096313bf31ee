// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {IPermitValidator} from "../lib/Revocation.sol";
import {REVOKER_SLOT} from "../lib/Slots.sol";

/// @notice The default revoker. An ACP's id is the time at which it was made, and may not lie in the future.
/// @dev Clients take that time from the wall clock. A live chain keeps up with it, but a local one falls behind while
/// it is idle and when a snapshot is restored. So the plugin writes the wall clock here (src/mocks/install/wall-clock.ts).
contract ACPTimestampRevoker is IPermitValidator {
    struct Layout {
        uint256 wallClock;
        // For a node on which nothing keeps `wallClock` current.
        uint256 slack;
        mapping(address issuer => uint256) revokedAllAt;
        mapping(address issuer => mapping(uint256 id => bool)) revoked;
    }

    event RevokedSingle(address indexed issuer, uint256 indexed id);
    event RevokedAll(address indexed issuer, uint256 at);

    function revokeSingle(uint256 id) external {
        _load().revoked[msg.sender][id] = true;
        emit RevokedSingle(msg.sender, id);
    }

    function revokeAllExisting() external {
        _load().revokedAllAt[msg.sender] = _now();
        emit RevokedAll(msg.sender, _now());
    }

    function disabled(address issuer, uint256 id) external view returns (bool) {
        bool isInFuture = id > block.timestamp && id > _load().wallClock + _load().slack;
        return isInFuture || id <= revokeAllAt(issuer) || revokedSingle(issuer, id);
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function revokeAllAt(address issuer) public view returns (uint256) {
        return _load().revokedAllAt[issuer];
    }

    function revokedSingle(address issuer, uint256 id) public view returns (bool) {
        return _load().revoked[issuer][id];
    }

    function _now() private view returns (uint256) {
        return block.timestamp > _load().wallClock ? block.timestamp : _load().wallClock;
    }

    function _load() private pure returns (Layout storage revoker) {
        assembly ("memory-safe") {
            revoker.slot := REVOKER_SLOT
        }
    }
}
