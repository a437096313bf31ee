// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../../lib/Addresses.sol";
import {FheType, Handle} from "../../lib/Handle.sol";
import {Plaintexts} from "../../lib/Plaintexts.sol";
import {PLAINTEXTS_SLOT} from "../../lib/Slots.sol";
import {COFHE_VM} from "../ICoFheVm.sol";

/// @notice Reads, writes and asserts the values behind handles.
/// @dev It goes through cheatcodes, because a call would use up a pending vm.prank or vm.expectRevert.
library CoFheValues {
    function write(uint256 handle, uint256 value) internal {
        COFHE_VM.store(TASK_MANAGER, bytes32(_slotOf(handle)), bytes32(value ^ Plaintexts.TOP_BIT));
        if (value == Plaintexts.TOP_BIT)
            COFHE_VM.store(TASK_MANAGER, bytes32(_slotOf(handle) + 1), bytes32(uint256(1)));
    }

    function has(uint256 handle) internal view returns (bool) {
        return _load(_slotOf(handle)) != 0 || _load(_slotOf(handle) + 1) != 0;
    }

    /// @notice As to FHE.sol, the zero handle is 0. It reverts for an unknown handle.
    function read(uint256 handle) internal view returns (uint256) {
        if (handle == 0) return 0;
        if (has(handle)) return _load(_slotOf(handle)) ^ Plaintexts.TOP_BIT;
        revert(string.concat("CoFheTest: no plaintext is known for the handle ", COFHE_VM.toString(bytes32(handle))));
    }

    /// @param helper Starts the failure's text, where the test gave no `message`.
    function assertIs(uint256 handle, uint256 value, string memory message, string memory helper) internal view {
        uint256 actual = read(handle);
        if (actual == value) return;
        string memory label = bytes(message).length == 0 ? helper : message;
        string memory found =
            handle == 0
                ? "the handle is zero: this encrypted variable was never initialised"
                : string.concat("the handle holds ", _show(handle, actual));
        COFHE_VM.assertTrue(false, string.concat(label, ": expected ", _show(handle, value), ", but ", found));
    }

    function _load(uint256 slot) private view returns (uint256) {
        return uint256(COFHE_VM.load(TASK_MANAGER, bytes32(slot)));
    }

    function _slotOf(uint256 handle) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(handle, PLAINTEXTS_SLOT)));
    }

    function _show(uint256 handle, uint256 value) private pure returns (string memory) {
        uint256 utype = Handle.wrap(handle).utype();
        if (handle != 0 && utype == FheType.EBOOL && value < 2) return value == 0 ? "false" : "true";
        return utype == FheType.EADDRESS ? COFHE_VM.toString(address(uint160(value))) : COFHE_VM.toString(value);
    }
}
