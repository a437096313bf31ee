// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {BeforeFork} from "./BeforeFork.sol";
import {ACLNotAllowed} from "./Errors.sol";
import {Handle} from "./Handle.sol";
import {Settings} from "./Settings.sol";
import {GRANTS_SLOT} from "./Slots.sol";

/// @notice Who may use a handle: for this transaction, for good, or everyone.
/// @dev Grants live in the task manager, not the ACL, which saves every operation two or more calls.
library Grants {
    struct Layout {
        mapping(Handle => mapping(address account => uint256)) persisted;
        mapping(Handle => uint256) global;
    }

    function grantTransient(Handle handle, address account) internal {
        // Solidity has no transient mappings.
        assembly ("memory-safe") {
            mstore(0, handle)
            mstore(32, account)
            tstore(keccak256(0, 64), 1)
        }
    }

    function persist(Handle handle, address account) internal {
        _load().persisted[handle][account] = 1;
    }

    function makeGlobal(Handle handle) internal {
        _load().global[handle] = 1;
    }

    function isTransient(Handle handle, address account) internal view returns (bool granted) {
        assembly ("memory-safe") {
            mstore(0, handle)
            mstore(32, account)
            granted := gt(tload(keccak256(0, 64)), 0)
        }
    }

    function isPersisted(Handle handle, address account) internal view returns (bool) {
        if (_load().persisted[handle][account] != 0) return true;
        return Settings.load().isFork && BeforeFork.isPersisted(handle, account);
    }

    /// @notice `isPersisted` for up to 256 accounts, a bit each.
    /// @dev It repeats that rule to find the handle's slot and the fork setting once: `explain` asks thousands of times.
    function persistedAmong(Handle handle, address[] memory accounts) internal view returns (uint256 mask) {
        mapping(address => uint256) storage granted = _load().persisted[handle];
        (bool isFork, uint256 count) = (Settings.load().isFork, accounts.length);
        for (uint256 i = 0; i < count; ++i) {
            address account = accounts[i];
            if (granted[account] != 0 || (isFork && BeforeFork.isPersisted(handle, account))) mask |= 1 << i;
        }
    }

    function isGlobal(Handle handle) internal view returns (bool) {
        if (_load().global[handle] != 0) return true;
        return Settings.load().isFork && BeforeFork.isGlobal(handle);
    }

    /// @notice Whether the account may use the handle in later transactions too.
    function isLasting(Handle handle, address account) internal view returns (bool) {
        Layout storage grants = _load();
        if (grants.persisted[handle][account] != 0 || grants.global[handle] != 0) return true;
        return Settings.load().isFork && (BeforeFork.isPersisted(handle, account) || BeforeFork.isGlobal(handle));
    }

    function isAllowed(Handle handle, address account) internal view returns (bool) {
        return isTransient(handle, account) || isLasting(handle, account);
    }

    function requireAllowed(Handle handle) internal view {
        if (!isAllowed(handle, msg.sender)) revert ACLNotAllowed(handle.raw(), msg.sender);
    }

    function _load() private pure returns (Layout storage grants) {
        assembly ("memory-safe") {
            grants.slot := GRANTS_SLOT
        }
    }
}
