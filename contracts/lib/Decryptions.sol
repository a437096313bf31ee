// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {BeforeFork} from "./BeforeFork.sol";
import {Handle} from "./Handle.sol";
import {Plaintexts} from "./Plaintexts.sol";
import {Settings} from "./Settings.sol";
import {DECRYPTIONS_SLOT} from "./Slots.sol";

/// @notice Decryption results on chain: requested with FHE.decrypt, or published with a signature.
library Decryptions {
    struct Result {
        uint256 value;
        bool exists;
        uint64 readyAt;
    }

    struct Layout {
        mapping(Handle => Result) results;
    }

    uint256 private constant LONGEST_RANDOM_DELAY = 10;

    /// @dev Asking again never delays a result that is on its way.
    function request(Handle handle) internal {
        Result storage result = find(handle);
        if (result.exists) return;
        uint256 delay = Settings.load().decryptDelay;
        if (delay == Settings.RANDOM_DELAY) delay = 1 + (block.timestamp % LONGEST_RANDOM_DELAY);
        (result.exists, result.readyAt) = (true, uint64(block.timestamp + delay));
        assembly ("memory-safe") {
            tstore(result.slot, 1)
        }
    }

    function publish(Handle handle, uint256 value) internal {
        Result storage result = find(handle);
        (result.value, result.exists, result.readyAt) = (value, true, 0);
    }

    function read(Handle handle) internal view returns (uint256 value, bool ready) {
        Result memory result = find(handle);
        if (!result.exists) return Settings.load().isFork ? BeforeFork.resultOf(handle) : (0, false);
        if (result.readyAt == 0) return (result.value, true);
        // Whatever the delay, the network answers in a later transaction.
        if (block.timestamp < result.readyAt || isRequestedNow(handle)) return (0, false);
        return (Plaintexts.get(handle), true);
    }

    function isRequestedNow(Handle handle) internal view returns (bool requested) {
        Result storage result = find(handle);
        assembly ("memory-safe") {
            requested := tload(result.slot)
        }
    }

    function find(Handle handle) internal view returns (Result storage) {
        Layout storage decryptions;
        assembly ("memory-safe") {
            decryptions.slot := DECRYPTIONS_SLOT
        }
        return decryptions.results[handle];
    }
}
