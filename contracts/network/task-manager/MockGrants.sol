// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {LogLines} from "../../diagnosis/LogLines.sol";
import {ACP} from "../../lib/ACP.sol";
import {ACL_ADDRESS} from "../../lib/Addresses.sol";
import {NotShared, SenderNotAllowed, UnexpectedSharer} from "../../lib/Errors.sol";
import {Grants} from "../../lib/Grants.sol";
import {Handle} from "../../lib/Handle.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {Permission} from "../../lib/Permission.sol";
import {Settings} from "../../lib/Settings.sol";
import {Shares} from "../../lib/Shares.sol";
import {ACL} from "../ACL.sol";

/// @notice The part of the task manager that gives access to handles, and tells who has it.
abstract contract MockGrants {
    function allow(uint256 ctHash, address account) external {
        Handle handle = _grantable(ctHash);
        Grants.persist(handle, account);
        if (Settings.firstSlot() & Settings.LOG_OPS != 0) {
            LogLines.grant(account == msg.sender ? "allowThis" : "allow", handle, account);
        }
        NetworkGas.surcharge(NetworkGas.GRANT, NetworkGas.Reach.Acl);
    }

    function allowTransient(uint256 ctHash, address account) external {
        Handle handle = _grantable(ctHash);
        Grants.grantTransient(handle, account);
        if (Settings.load().logOps) LogLines.grant("allowTransient", handle, account);
        NetworkGas.surcharge(NetworkGas.GRANT, NetworkGas.Reach.Acl);
    }

    function allowGlobal(uint256 ctHash) external {
        Handle handle = _grantable(ctHash);
        Grants.makeGlobal(handle);
        if (Settings.load().logOps) LogLines.mention("allowGlobal", handle);
        NetworkGas.surcharge(NetworkGas.GRANT, NetworkGas.Reach.Acl);
    }

    /// @notice A transient grant, with a note of who gave it that `receiveCtHash` uses up.
    function shareCtHash(uint256 ctHash, address receiver) external {
        Handle handle = _grantable(ctHash);
        Grants.grantTransient(handle, receiver);
        Shares.note(handle, receiver, msg.sender);
        if (Settings.load().logOps) LogLines.grant("share", handle, receiver);
        NetworkGas.surcharge(NetworkGas.SHARE, NetworkGas.Reach.Acl);
    }

    function receiveCtHash(uint256 ctHash, address expectedSharer) external {
        Handle handle = Handle.wrap(ctHash);
        address sharer = Shares.take(handle, msg.sender);
        bool received = sharer != address(0) && sharer == expectedSharer;
        if (received && Settings.load().logOps) LogLines.receipt(handle, sharer);
        NetworkGas.surcharge(NetworkGas.RECEIVE, NetworkGas.Reach.Acl);
        if (sharer == address(0)) revert NotShared(ctHash, msg.sender);
        if (!received) revert UnexpectedSharer(expectedSharer, sharer);
    }

    function isAllowed(uint256 ctHash, address account) external view returns (bool allowed) {
        allowed = Grants.isAllowed(Handle.wrap(ctHash), account);
        NetworkGas.surcharge(NetworkGas.READ_GRANT, NetworkGas.Reach.Acl);
    }

    function isPubliclyAllowed(uint256 ctHash) external view returns (bool allowed) {
        uint256 start = gasleft();
        Handle handle = Handle.wrap(ctHash);
        allowed = Grants.isGlobal(handle);
        // The network has read this slot already if the transaction made the handle.
        if (Grants.isTransient(handle, msg.sender))
            NetworkGas.topUp(start, NetworkGas.READ_WARM_GRANT, NetworkGas.Reach.Acl);
        else NetworkGas.surcharge(NetworkGas.READ_GRANT, NetworkGas.Reach.Acl);
    }

    function isAllowedWithPermission(
        Permission calldata permission,
        uint256 handle
    ) external view returns (bool allowed) {
        allowed = ACL(ACL_ADDRESS).isAllowedWithPermission(permission, handle);
        NetworkGas.surcharge(NetworkGas.CHECK_PERMIT, NetworkGas.Reach.Acl);
    }

    function isAllowedWithPermission(ACP calldata acp, uint256 handle) external view returns (bool allowed) {
        allowed = ACL(ACL_ADDRESS).isAllowedWithPermission(acp, handle);
        NetworkGas.surcharge(NetworkGas.CHECK_PERMIT, NetworkGas.Reach.Acl);
    }

    function _grantable(uint256 ctHash) private view returns (Handle handle) {
        handle = Handle.wrap(ctHash);
        if (Grants.isTransient(handle, msg.sender) || Grants.isLasting(handle, msg.sender)) return handle;
        NetworkGas.surcharge(NetworkGas.GRANT, NetworkGas.Reach.Acl);
        revert SenderNotAllowed(msg.sender);
    }
}
