// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle} from "./Handle.sol";
import {GRANTS_SLOT, PLAINTEXTS_SLOT, SETTINGS_SLOT} from "./Slots.sol";

/* solhint-disable function-max-lines */

/// @notice A short cut for the commonest operations on euint8 to euint128, in zone 0 with logs off.
/// @dev `TaskRules` and `Tasks` are the specification; this gives the same result in about two thirds of their steps.
/// Steps are what the simulator's time goes by, and the gas spent above the network's. It raises no error: it
/// leaves every other call, and every faulty one, to them. The tests run each operation down both paths.
library QuickTasks {
    /// @dev The topic of `TaskCreated`; assembly takes only literal constants.
    bytes32 private constant TASK_CREATED = 0xe9de54a3e7ddf0c48cc6e1134185300d5a71acbf2d8c21fcdefa9d9dd9e20ac1;

    /// @dev One bit a function id: sub, add, mul, gte, lte, lt, gt, eq and ne.
    uint256 private constant QUICK_BINARY = 0x33c8180;

    /// @notice Stores the result's plaintext and emits the event.
    /// @return result The zero handle if the call is not for this path. Nothing has been written then.
    /// @return lookupGas As in `Tasks.compute`. It counts either way, because the slots it read are warm from now on.
    function attempt(
        uint256 returnType,
        uint256 op,
        uint256[] calldata operands,
        uint256[] calldata extras
    ) internal returns (Handle result, uint256 lookupGas) {
        assembly ("memory-safe") {
            // The stored form of an operand's plaintext, or zero if the caller lacks a grant of its own.
            // Arithmetic works on that form as it is: the top bit is set in both operands, and is cut off later.
            function read(handle, spent) -> stored, total {
                total := spent
                mstore(0, handle)
                mstore(32, caller())
                if iszero(tload(keccak256(0, 64))) {
                    let start := gas()
                    mstore(32, GRANTS_SLOT)
                    mstore(32, keccak256(0, 64))
                    mstore(0, caller())
                    let granted := sload(keccak256(0, 64))
                    total := add(total, sub(start, gas()))
                    if iszero(granted) {
                        leave
                    }
                    mstore(0, handle)
                }
                mstore(32, PLAINTEXTS_SLOT)
                stored := sload(keccak256(0, 64))
            }

            // `compares` is set for an ebool result.
            function calculate(id, x, y) -> value, name, compares {
                switch id
                case 8 {
                    value := add(x, y)
                    name := "\x03add"
                }
                case 7 {
                    value := sub(x, y)
                    name := "\x03sub"
                }
                case 15 {
                    value := mul(x, y)
                    name := "\x03mul"
                }
                default {
                    compares := 1
                    switch id
                    case 21 {
                        value := gt(x, y)
                        name := "\x02gt"
                    }
                    case 19 {
                        value := iszero(gt(x, y))
                        name := "\x03lte"
                    }
                    case 18 {
                        value := iszero(lt(x, y))
                        name := "\x03gte"
                    }
                    case 20 {
                        value := lt(x, y)
                        name := "\x02lt"
                    }
                    case 24 {
                        value := eq(x, y)
                        name := "\x02eq"
                    }
                    default {
                        value := iszero(eq(x, y))
                        name := "\x02ne"
                    }
                }
            }

            // The event's data starts at the free pointer, with the inputs at 0x40. `name` starts with its length.
            function record(id, inputs, size, ending, value, name) -> handle {
                let data := mload(0x40)
                let first := add(data, 0x40)
                calldatacopy(first, inputs, size)
                mstore8(add(first, size), id)
                handle := or(and(keccak256(first, add(size, 1)), not(0xffff)), ending)
                mstore8(add(first, size), 0)

                mstore(0, handle)
                mstore(32, PLAINTEXTS_SLOT)
                sstore(keccak256(0, 64), or(value, shl(255, 1)))

                mstore(data, handle)
                mstore(add(data, 0x20), 0xa0)
                mstore(add(data, 0xbf), name)
                log1(data, 0xe0, TASK_CREATED)
            }

            // Types 2 to 6, and nothing set beside the signer: no other zone, no fork, no logs.
            if iszero(or(gt(sub(returnType, 2), 4), shr(160, sload(SETTINGS_SLOT)))) {
                let ending := shl(8, returnType)
                let max := sub(shl(shl(returnType, 2), 1), 1)
                switch op
                case 26 {
                    let at := extras.offset
                    let faults := or(or(operands.length, xor(extras.length, 3)), calldataload(add(at, 0x40)))
                    let value := calldataload(at)
                    if iszero(or(faults, or(xor(calldataload(add(at, 0x20)), returnType), gt(value, max)))) {
                        result := record(26, at, 0x60, or(ending, 0x8000), value, "\x0etrivialEncrypt")
                    }
                }
                case 4 {
                    let at := operands.offset
                    let x := calldataload(add(at, 0x20))
                    let y := calldataload(add(at, 0x40))
                    let condition := calldataload(at)
                    let mismatch := and(or(condition, or(xor(x, ending), xor(y, ending))), 0x7fff)
                    if iszero(or(mismatch, or(xor(operands.length, 3), extras.length))) {
                        condition, lookupGas := read(condition, 0)
                        x, lookupGas := read(x, lookupGas)
                        y, lookupGas := read(y, lookupGas)
                        if and(condition, and(x, y)) {
                            if and(condition, 1) {
                                y := x
                            }
                            result := record(4, at, 0x60, ending, y, "\x06select")
                        }
                    }
                }
                default {
                    let at := operands.offset
                    let x := calldataload(at)
                    let y := calldataload(add(at, 0x20))
                    let mismatch := and(or(xor(x, ending), xor(y, ending)), 0x7fff)
                    if gt(and(shr(op, QUICK_BINARY), 1), or(mismatch, or(xor(operands.length, 2), extras.length))) {
                        x, lookupGas := read(x, 0)
                        y, lookupGas := read(y, lookupGas)
                        if and(x, y) {
                            let value, name, compares := calculate(op, x, y)
                            result := record(op, at, 0x40, mul(ending, iszero(compares)), and(value, max), name)
                        }
                    }
                }
            }
        }
    }
}
