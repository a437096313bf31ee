// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable no-complex-fallback */

/// The least that a task manager can do: give a handle.
contract FloorTaskManager {
    fallback(bytes calldata input) external returns (bytes memory) {
        return abi.encode(keccak256(input));
    }
}

/// The least that a mock can do: write one slot a call, and emit an event for an operation. It checks and computes nothing.
contract StoringTaskManager {
    fallback() external {
        assembly {
            calldatacopy(0, 0, calldatasize())
            let handle := keccak256(0, calldatasize())
            sstore(handle, 1)
            if gt(calldatasize(), 68) {
                log1(0, 0xe0, 1)
            }
            mstore(0, handle)
            return(0, 32)
        }
    }
}
