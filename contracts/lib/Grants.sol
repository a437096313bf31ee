// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACLNotAllowed} from "./Errors.sol";
import {Handle} from "./Handle.sol";
import {Settings} from "./Settings.sol";
import {GRANTS_SLOT} from "./Slots.sol";

interface IForkedAcl {
    function persistAllowed(uint256 handle, address account) external view returns (bool);
    function globalAllowed(uint256 handle) external view returns (bool);
}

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
            granted := tload(keccak256(0, 64))
        }
    }

    function isPersisted(Handle handle, address account) internal view returns (bool) {
        if (_load().persisted[handle][account] != 0) return true;
        return _onFork() && _forkedAcl().persistAllowed(handle.raw(), account);
    }

    function isGlobal(Handle handle) internal view returns (bool) {
        if (_load().global[handle] != 0) return true;
        return _onFork() && _forkedAcl().globalAllowed(handle.raw());
    }

    /// @notice Whether the account may use the handle in later transactions too.
    function isLasting(Handle handle, address account) internal view returns (bool) {
        return isPersisted(handle, account) || isGlobal(handle);
    }

    function isAllowed(Handle handle, address account) internal view returns (bool) {
        return isTransient(handle, account) || isLasting(handle, account);
    }

    /// @return lookupGas What it cost to find the caller's grant in storage.
    function requireAllowed(Handle handle) internal view returns (uint256 lookupGas) {
        if (!isTransient(handle, msg.sender)) lookupGas = _requireLasting(handle);
    }

    function _requireLasting(Handle handle) private view returns (uint256 lookupGas) {
        uint256 start = gasleft();
        if (!isLasting(handle, msg.sender)) revert ACLNotAllowed(handle.raw(), msg.sender);
        return start - gasleft();
    }

    function _onFork() private view returns (bool) {
        return Settings.load().hasForkedAcl;
    }

    function _forkedAcl() private view returns (IForkedAcl) {
        return IForkedAcl(Settings.load().forkedAcl);
    }

    function _load() private pure returns (Layout storage grants) {
        assembly ("memory-safe") {
            grants.slot := GRANTS_SLOT
        }
    }
}
