// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../../lib/Addresses.sol";
import {GRANTS_SLOT} from "../../lib/Slots.sol";
import {COFHE_VM} from "../ICoFheVm.sol";
import {NO_FORK_MARK} from "./CoFheAccounts.sol";

/// @notice Tells and asserts who may read a handle once the transaction has ended.
/// @dev It goes through cheatcodes, because a call would use up a pending vm.prank or vm.expectRevert.
library CoFheReaders {
    /// @param message Starts the failure's text.
    function assertAllowed(uint256 handle, address account, bool expected, string memory message) internal view {
        // Nobody is granted the zero handle, so a test of a variable that was never set would pass for nothing.
        string memory fault = "the handle is zero: this encrypted variable was never initialised";
        if (handle != 0) {
            if (isAllowed(handle, account) == expected) return;
            string memory verb = expected ? " may not read the handle" : " may read the handle";
            fault = string.concat(COFHE_VM.toString(account), verb, _isPublic(handle) ? ", as anyone may" : "");
        }
        COFHE_VM.assertTrue(false, string.concat(message, ": ", fault));
    }

    function isAllowed(uint256 handle, address account) internal view returns (bool) {
        bytes32 slot = keccak256(abi.encode(account, keccak256(abi.encode(handle, GRANTS_SLOT))));
        if (COFHE_VM.load(TASK_MANAGER, slot) != 0 || _isPublic(handle)) return true;
        if (NO_FORK_MARK.code.length != 0) return false;
        // Only the mock knows what was granted before a fork.
        (, bytes memory answer) = TASK_MANAGER.staticcall(
            abi.encodeWithSignature("MOCK_grants(uint256,address)", handle, account)
        );
        (, bool isPersisted, bool isPublic) = abi.decode(answer, (bool, bool, bool));
        return isPersisted || isPublic;
    }

    function publicGrantSlot(uint256 handle) internal pure returns (bytes32) {
        return keccak256(abi.encode(handle, uint256(GRANTS_SLOT) + 1));
    }

    function _isPublic(uint256 handle) private view returns (bool) {
        return COFHE_VM.load(TASK_MANAGER, publicGrantSlot(handle)) != 0;
    }
}
