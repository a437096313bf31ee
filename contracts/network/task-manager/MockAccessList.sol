// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AccessList} from "../../lib/AccessList.sol";
import {InvalidAddress} from "../../lib/Errors.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {Settings} from "../../lib/Settings.sol";
import {MockControls} from "./MockControls.sol";

/// @notice The part of the task manager with which its owner limits who may compute, or stops all computing.
/// It starts enabled, with the list off.
abstract contract MockAccessList is MockControls {
    event AccessListEnabledSet(bool enabled);
    event AccessGranted(address indexed account);
    event AccessRevoked(address indexed account);

    function enable() external onlyOwner {
        Settings.set(Settings.DISABLED, false);
    }

    /// @notice Stops operations and the publishing of results. Inputs, grants and reads go on.
    function disable() external onlyOwner {
        Settings.set(Settings.DISABLED, true);
    }

    function enableAccessList() external onlyOwner {
        Settings.set(Settings.ACCESS_LIST, true);
        emit AccessListEnabledSet(true);
    }

    function disableAccessList() external onlyOwner {
        Settings.set(Settings.ACCESS_LIST, false);
        emit AccessListEnabledSet(false);
    }

    function addToAccessList(address[] calldata accounts) external onlyOwner {
        _setListed(accounts, true);
    }

    function removeFromAccessList(address[] calldata accounts) external onlyOwner {
        _setListed(accounts, false);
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

    function _setListed(address[] calldata accounts, bool listed) private {
        for (uint256 i = 0; i < accounts.length; ++i) {
            if (accounts[i] == address(0)) revert InvalidAddress();
            AccessList.load().listed[accounts[i]] = listed;
            if (listed) emit AccessGranted(accounts[i]);
            else emit AccessRevoked(accounts[i]);
        }
    }

    function _chargeRead() private view {
        NetworkGas.surcharge(NetworkGas.READ_ACCESS_LIST, NetworkGas.Reach.TaskManager);
    }
}
