// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle} from "./Handle.sol";

/// @notice Who has shared a handle with a receiver in this transaction.
library Shares {
    function note(Handle handle, address receiver, address sharer) internal {
        bytes32 key = _keyOf(handle, receiver);
        assembly ("memory-safe") {
            tstore(key, sharer)
        }
    }

    /// @return sharer Zero if there is no share. There is none afterwards.
    function take(Handle handle, address receiver) internal returns (address sharer) {
        bytes32 key = _keyOf(handle, receiver);
        assembly ("memory-safe") {
            sharer := tload(key)
            tstore(key, 0)
        }
    }

    /// @dev Packed, so that it is not the key of the transient grant for the same pair.
    function _keyOf(Handle handle, address receiver) private pure returns (bytes32) {
        return keccak256(abi.encodePacked(Handle.unwrap(handle), receiver));
    }
}
