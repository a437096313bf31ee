// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle} from "./Handle.sol";
import {Settings} from "./Settings.sol";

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

    /// @dev ERC-7201 slot of "hardhat-cofhe.Grants".
    bytes32 private constant SLOT = 0x7fd7c213a500580b868d95a22537b867b440f6a9585e86a38378ccf3a22e9900;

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

    function _onFork() private view returns (bool) {
        return Settings.load().hasForkedAcl;
    }

    function _forkedAcl() private view returns (IForkedAcl) {
        return IForkedAcl(Settings.load().forkedAcl);
    }

    function _load() private pure returns (Layout storage grants) {
        assembly ("memory-safe") {
            grants.slot := SLOT
        }
    }
}
