// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../lib/Addresses.sol";
import {InvalidAddress, TaskManagerNotSet} from "../lib/Errors.sol";
import {Settings} from "../lib/Settings.sol";
import {ADDRESS_BOOK_SLOT} from "../lib/Slots.sol";
import {MockControls} from "./task-manager/MockControls.sol";

/// @notice Where FHE.sol 1.0 and the SDK from 0.8 on look the task manager up. Id 1 is the mock.
contract MockCoFHEAddressBook {
    /// @dev Each entry is XORed with its default, so that empty storage is a working set-up.
    struct Layout {
        mapping(uint256 id => uint160) entries;
    }

    event TaskManagerSet(uint256 indexed id, address indexed previous, address indexed current);

    function setTm(uint256 id, address taskManager) external {
        if (taskManager == address(0)) revert InvalidAddress();
        _set(id, taskManager);
    }

    function unsetTm(uint256 id) external {
        getTm(id);
        _set(id, address(0));
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function getTm(uint256 id) public view returns (address taskManager) {
        taskManager = _entry(id);
        if (taskManager == address(0)) revert TaskManagerNotSet(id);
    }

    function _set(uint256 id, address taskManager) private {
        Settings.requireOwner(MockControls(TASK_MANAGER).owner());
        emit TaskManagerSet(id, _entry(id), taskManager);
        _load().entries[id] = uint160(taskManager) ^ _defaultOf(id);
    }

    function _entry(uint256 id) private view returns (address) {
        return address(_load().entries[id] ^ _defaultOf(id));
    }

    function _defaultOf(uint256 id) private pure returns (uint160) {
        return id == 1 ? uint160(TASK_MANAGER) : 0;
    }

    function _load() private pure returns (Layout storage book) {
        assembly ("memory-safe") {
            book.slot := ADDRESS_BOOK_SLOT
        }
    }
}
