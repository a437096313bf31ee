// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {NotOnAccessList} from "./Errors.sol";
import {NetworkGas} from "./NetworkGas.sol";
import {Settings} from "./Settings.sol";
import {ACCESS_LIST_SLOT} from "./Slots.sol";

/// @notice The contracts that may compute and verify inputs while the list is on, and those who keep the list.
library AccessList {
    struct Layout {
        mapping(address account => bool) listed;
        mapping(address account => bool) managers;
    }

    bytes32 internal constant MANAGER_ROLE = keccak256("ACCESS_LIST_MANAGER_ROLE");

    function requireListed() internal view {
        if (!Settings.has(Settings.ACCESS_LIST) || load().listed[msg.sender]) return;
        NetworkGas.surcharge(NetworkGas.REFUSE_UNLISTED, NetworkGas.Reach.TaskManager);
        revert NotOnAccessList(msg.sender);
    }

    function load() internal pure returns (Layout storage list) {
        assembly ("memory-safe") {
            list.slot := ACCESS_LIST_SLOT
        }
    }
}
