// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {InputNotInMockStorage} from "./Errors.sol";
import {Handle} from "./Handle.sol";
import {PLAINTEXTS_SLOT} from "./Slots.sol";

/// @notice The value behind each handle, in one slot each.
/// @dev A value is stored with its top bit flipped, so that an empty slot means "unknown".
/// Only the euint256 2**255 flips to zero; it alone marks the next slot.
/// The JavaScript side reads and writes these slots too (src/mocks/reading/plaintexts.ts).
library Plaintexts {
    struct Entry {
        uint256 flipped;
        bool isTopBit;
    }

    struct Layout {
        mapping(Handle => Entry) entries;
    }

    uint256 internal constant TOP_BIT = 1 << 255;

    function set(Handle handle, uint256 value) internal {
        Entry storage entry = _entry(handle);
        entry.flipped = value ^ TOP_BIT;
        if (value == TOP_BIT) entry.isTopBit = true;
    }

    function find(Handle handle) internal view returns (bool known, uint256 value) {
        Entry storage entry = _entry(handle);
        uint256 flipped = entry.flipped;
        if (flipped != 0 || entry.isTopBit) return (true, flipped ^ TOP_BIT);
    }

    function get(Handle handle) internal view returns (uint256) {
        Entry storage entry = _entry(handle);
        uint256 flipped = entry.flipped;
        if (flipped == 0 && !entry.isTopBit) revert InputNotInMockStorage(handle.raw());
        return flipped ^ TOP_BIT;
    }

    function _entry(Handle handle) private view returns (Entry storage) {
        Layout storage plaintexts;
        assembly ("memory-safe") {
            plaintexts.slot := PLAINTEXTS_SLOT
        }
        return plaintexts.entries[handle];
    }
}
