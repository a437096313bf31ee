// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// The least that a task manager can do: give a handle.
contract FloorTaskManager {
    fallback(bytes calldata input) external returns (bytes memory) {
        return abi.encode(keccak256(input));
    }
}
