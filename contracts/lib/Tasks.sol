// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle} from "./Handle.sol";
import {PLAINTEXTS_SLOT} from "./Slots.sol";

/// @notice Gives an operation its handle, stores its value and emits its event.
/// @dev A new result's slot and event alone cost about what the network spends on an operation, so each step here is
/// gas above the network's, and the simulator's time goes by steps too. That is why this is assembly, and why the
/// event's data has a fixed place at the start of memory, where its inputs serve for the handle's hash first:
///
///     0x80 result | 0xa0 where the name starts | 0xc0 three inputs | 0x120 the name's length | 0x140 the name
library Tasks {
    // As in `Op` and `Handles`: assembly takes only a file's own, literal constants.
    uint256 private constant MUL = 15;
    uint256 private constant TRIVIAL_ENCRYPT = 26;
    uint256 private constant SQUARE = 30;
    uint256 private constant NO_COMPARISONS = 0xfcc3ffff;
    uint256 private constant TRIVIAL = 0x80;
    bytes32 private constant UNUSED_BITS = 0xff00f8f0e0c08060000000000000000000000000000000000000000000000000;
    bytes32 private constant TASK_CREATED = 0xe9de54a3e7ddf0c48cc6e1134185300d5a71acbf2d8c21fcdefa9d9dd9e20ac1;

    /// @dev One byte a function id: the size of what is hashed before that id. A cast hashes its type too.
    bytes32 private constant HASHED_SIZES = 0x0000400060000040404040402040404040404040404040404040604040402000;

    uint256 internal constant NEW = 0;
    uint256 internal constant MADE_EARLIER = 1;
    uint256 internal constant MADE_JUST_NOW = 2;
    uint256 private constant NEW_SLOT_GAS = 20_000;

    uint256 private constant DATA = 0x80;
    uint256 private constant FIRST_INPUT = 0xc0;
    uint256 private constant END = 0x160;

    /// @notice Call it first, before anything has used memory.
    function reserveMemory() internal pure {
        assembly {
            mstore(0x40, END)
        }
    }

    /// @notice The operands and then the extra inputs, three at the most.
    function layOut(uint256[] memory operands, uint256[] memory extras) internal pure {
        assembly {
            let size := shl(5, mload(operands))
            mcopy(FIRST_INPUT, add(operands, 0x20), size)
            mcopy(add(FIRST_INPUT, size), add(extras, 0x20), shl(5, mload(extras)))
        }
    }

    function layOut(uint256 a, uint256 b, uint256 c) internal pure {
        assembly {
            mstore(FIRST_INPUT, a)
            mstore(add(FIRST_INPUT, 0x20), b)
            mstore(add(FIRST_INPUT, 0x40), c)
        }
    }

    function inputs() internal pure returns (uint256 a, uint256 b, uint256 c) {
        assembly {
            a := mload(FIRST_INPUT)
            b := mload(add(FIRST_INPUT, 0x20))
            c := mload(add(FIRST_INPUT, 0x40))
        }
    }

    /// @notice keccak256 of the inputs and then the function id as one byte, ending in the result's type and zone.
    function handleOf(uint256 op) internal pure returns (Handle handle) {
        assembly {
            let size := byte(op, HASHED_SIZES)
            mstore8(add(FIRST_INPUT, size), op)
            handle := keccak256(FIRST_INPUT, add(size, 1))
            mstore8(add(FIRST_INPUT, size), 0)
            // A comparison gives an ebool, whose type id is 0. The zone is the first operand's.
            let ending := or(
                shl(8, mul(calldataload(0x04), and(shr(op, NO_COMPARISONS), 1))),
                byte(31, mload(FIRST_INPUT))
            )
            if eq(op, TRIVIAL_ENCRYPT) {
                ending := or(shl(8, or(calldataload(0x04), TRIVIAL)), byte(31, mload(add(FIRST_INPUT, 0x40))))
            }
            // A square hashes as a product.
            if eq(op, SQUARE) {
                let product := mload(0x40)
                mstore(product, mload(FIRST_INPUT))
                mstore(add(product, 0x20), mload(FIRST_INPUT))
                mstore8(add(product, 0x40), MUL)
                handle := keccak256(product, 0x41)
            }
            handle := or(and(handle, not(0xffff)), ending)
        }
    }

    /// @notice Stores the value, cut to the result's width, emits `TaskCreated`, and lets the caller use the result
    /// for this transaction.
    /// @param name As `Arithmetic` gives it.
    /// @return novelty `NEW` unless the result was stored already, and then whether the caller had made it just now.
    function record(Handle result, uint256 value, bytes32 name) internal returns (uint256 novelty) {
        assembly {
            mstore(DATA, result)
            mstore(add(DATA, 0x20), 0xa0)
            mstore(add(DATA, 0xbf), name)
            log1(DATA, 0xe0, TASK_CREATED)

            // The layout of `Plaintexts`.
            let unused := byte(and(shr(8, result), 0x7f), UNUSED_BITS)
            value := xor(shr(unused, shl(unused, value)), shl(255, 1))
            mstore(0, result)
            mstore(32, PLAINTEXTS_SLOT)
            let before := gas()
            sstore(keccak256(0, 64), value)
            if iszero(value) {
                value := 1
                sstore(add(keccak256(0, 64), 1), 1)
            }

            // The transient grant of `Grants`. It holds the stored form, which saves `Operands` a read.
            mstore(32, caller())
            if lt(sub(before, gas()), NEW_SLOT_GAS) {
                novelty := add(MADE_EARLIER, gt(tload(keccak256(0, 64)), 0))
            }
            tstore(keccak256(0, 64), value)
        }
    }
}
