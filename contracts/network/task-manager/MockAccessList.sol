// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AccessList} from "../../lib/AccessList.sol";
import {AccessControlUnauthorizedAccount, InvalidAddress, UnsupportedRole} from "../../lib/Errors.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {Settings} from "../../lib/Settings.sol";
import {MockControls} from "./MockControls.sol";

/// @notice The part of the task manager with which its owner limits who may compute, or stops all computing.
/// It starts enabled, with the list off. The owner may let others keep the list, as FHE.addToAccessList needs.
abstract contract MockAccessList is MockControls {
    event AccessListEnabledSet(bool enabled);
    event AccessGranted(address indexed account);
    event AccessRevoked(address indexed account);
    event RoleGranted(bytes32 indexed role, address indexed account, address indexed sender);
    event RoleRevoked(bytes32 indexed role, address indexed account, address indexed sender);

    /// @dev Refuses as v0.2.0 was recorded to, which had an owner and no roles.
    modifier onlyOwnerOrManager() {
        if (!AccessList.load().managers[msg.sender]) Settings.requireOwner(Settings.load().owner);
        _;
    }

    function enable() external onlyOwner {
        Settings.set(Settings.DISABLED, false);
    }

    /// @notice Stops operations and the publishing of results. Inputs, grants and reads go on.
    function disable() external onlyOwner {
        Settings.set(Settings.DISABLED, true);
    }

    function enableAccessList() external onlyOwnerOrManager {
        Settings.set(Settings.ACCESS_LIST, true);
        emit AccessListEnabledSet(true);
    }

    function disableAccessList() external onlyOwnerOrManager {
        Settings.set(Settings.ACCESS_LIST, false);
        emit AccessListEnabledSet(false);
    }

    function addToAccessList(address[] calldata accounts) external {
        _setListed(accounts, true);
    }

    function removeFromAccessList(address[] calldata accounts) external {
        _setListed(accounts, false);
    }

    function grantRole(bytes32 role, address account) external onlyOwner {
        if (_setRole(role, account, true)) emit RoleGranted(role, account, msg.sender);
    }

    function revokeRole(bytes32 role, address account) external onlyOwner {
        if (_setRole(role, account, false)) emit RoleRevoked(role, account, msg.sender);
    }

    /// @notice The owner has every role, and cannot lose one.
    function hasRole(bytes32 role, address account) external view returns (bool) {
        if (account != address(0) && account == Settings.load().owner) return true;
        return role == AccessList.MANAGER_ROLE && AccessList.load().managers[account];
    }

    function isEnabled() external view returns (bool) {
        _chargeRead();
        return !Settings.has(Settings.DISABLED);
    }

    function accessListEnabled() external view returns (bool) {
        _chargeRead();
        return Settings.has(Settings.ACCESS_LIST);
    }

    function accessList(address account) external view returns (bool) {
        _chargeRead();
        return AccessList.load().listed[account];
    }

    // solhint-disable-next-line func-name-mixedcase
    function ACCESS_LIST_MANAGER_ROLE() external pure returns (bytes32) {
        return AccessList.MANAGER_ROLE;
    }

    function _setListed(address[] calldata accounts, bool listed) private {
        if (!Settings.actsAsOwner(Settings.load().owner) && !AccessList.load().managers[msg.sender])
            revert AccessControlUnauthorizedAccount(msg.sender, AccessList.MANAGER_ROLE);
        for (uint256 i = 0; i < accounts.length; ++i) {
            if (accounts[i] == address(0)) revert InvalidAddress();
            AccessList.load().listed[accounts[i]] = listed;
            if (listed) emit AccessGranted(accounts[i]);
            else emit AccessRevoked(accounts[i]);
        }
    }

    function _setRole(bytes32 role, address account, bool holds) private returns (bool isChange) {
        if (role != AccessList.MANAGER_ROLE) revert UnsupportedRole(role);
        isChange = AccessList.load().managers[account] != holds;
        AccessList.load().managers[account] = holds;
    }

    function _chargeRead() private view {
        NetworkGas.surcharge(NetworkGas.READ_ACCESS_LIST, NetworkGas.Reach.TaskManager);
    }
}
