// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Grants} from "./Grants.sol";
import {FheType, Handle} from "./Handle.sol";
import {Op} from "./Op.sol";
import {Plaintexts} from "./Plaintexts.sol";
import {Settings} from "./Settings.sol";
import {GRANTS_SLOT, PLAINTEXTS_SLOT} from "./Slots.sol";
import {TaskRules} from "./TaskRules.sol";
import {Tasks} from "./Tasks.sol";

/// @notice Admits the `createTask` call in the calldata: lays its inputs out for `Tasks`, and finds their plaintexts.
library Operands {
    // As in `Op`, `Handles` and `Tasks`: assembly takes only a file's own, literal constants.
    uint256 private constant CAST = 2;
    uint256 private constant SELECT = 4;
    uint256 private constant NOT = 12;
    uint256 private constant TRIVIAL_ENCRYPT = 26;
    uint256 private constant FIRST_INPUT = 0xc0;

    // A handle ends in a byte for its type and a byte for its zone. The type byte's top bit is not part of the type.
    uint256 private constant ZONE = 0xff;
    uint256 private constant TYPE_AND_ZONE = 0x7fff;
    uint256 private constant TYPE_SHIFT = 8;

    // The ids of euint8 to euint128 are 2 to 6, and each has 2 << id bits.
    uint256 private constant EUINT8 = 2;
    uint256 private constant WIDER_UINTS = 4;

    /// @dev One bit a type id: ebool, and euint8 to euint128.
    uint256 private constant USUAL_TYPES = 0x7d;

    /// @dev A table with a row of 32 bits for each type id, and in it a bit for each function id: the binary
    /// operations that the type takes, but for shifts.
    uint256 private constant BINARY_BY_TYPE = 0x0300000003fcef8003fcef8003fcef8003fcef8003fcef800000000003000e00;
    uint256 private constant ROW_SHIFT = 5;

    // Where Solidity's encoding of `createTask` has each part. From WORD_0 on come the operands, the count of the
    // extra inputs, and those inputs.
    uint256 private constant RETURN_TYPE = 0x04;
    uint256 private constant FUNCTION_ID = 0x24;
    uint256 private constant OPERANDS_OFFSET = 0x44;
    uint256 private constant EXTRAS_OFFSET = 0x64;
    uint256 private constant OPERAND_COUNT = 0x84;
    uint256 private constant WORD_0 = 0xa4;
    uint256 private constant WORD_1 = 0xc4;
    uint256 private constant WORD_2 = 0xe4;
    uint256 private constant WORD_3 = 0x104;

    /// @notice For any call, with the network's errors.
    /// @return x The plaintexts, which for a trivial encryption is its first input.
    function ofAnyCall() internal view returns (uint256 x, uint256 y, uint256 z) {
        (uint8 returnType, uint8 op, uint256[] memory operands, uint256[] memory extras) = abi.decode(
            msg.data[4:],
            (uint8, uint8, uint256[], uint256[])
        );
        TaskRules.check(returnType, op, operands, extras);
        Tasks.layOut(operands, extras);

        // The network's errors come before a lack of a plaintext, and of those it looks last at whether it is enabled.
        for (uint256 i = 0; i < operands.length; ++i) Grants.requireAllowed(Handle.wrap(operands[i]));
        Settings.requireEnabled();
        if (op == Op.TRIVIAL_ENCRYPT) return (extras[0], 0, 0);

        x = Plaintexts.get(Handle.wrap(operands[0]));
        // The arm that a select does not take needs no plaintext.
        if (operands.length > 1) y = Plaintexts.get(Handle.wrap(operands[op == Op.SELECT && x == 0 ? 2 : 1]));
        z = op == Op.SELECT ? y : FheType.bits(Handle.wrap(operands[0]).utype());
    }

    /// @notice The same in a tenth of the steps, for a call that plainly breaks no rule: its operands are in zone 0 and
    /// of a usual type, and the caller holds a grant of its own to each.
    /// @dev A branch costs more than a check, so the checks are gathered in `faults` with `or`. Each adds zero when it
    /// holds: `xor(a, b)` asks that a equals b, and a word by itself that it is zero. `gt(bit, faults)` is then "the
    /// bit is set and nothing is at fault".
    /// @param faults Anything but zero makes the call unusual.
    /// @return x As from `ofAnyCall`, but each with the top bit set. If any lacks it, the call is not a usual one.
    // solhint-disable-next-line function-max-lines
    function ofUsualCall(uint256 faults) internal view returns (uint256 x, uint256 y, uint256 z) {
        assembly {
            // The stored form of a plaintext, which has the top bit set, or else a number that lacks it.
            function read(handle) -> stored {
                mstore(0, handle)
                mstore(32, caller())
                // The grant to a result's maker holds the stored form as well.
                stored := tload(keccak256(0, 64))
                // Any other transient grant is 1, and none is 0.
                if lt(stored, 2) {
                    // A lasting grant, which is 1 or 0 too.
                    if iszero(stored) {
                        mstore(32, GRANTS_SLOT)
                        mstore(32, keccak256(0, 64))
                        mstore(0, caller())
                        stored := sload(keccak256(0, 64))
                    }
                    mstore(0, handle)
                    mstore(32, PLAINTEXTS_SLOT)
                    // The plaintext if there is a grant, and else 0.
                    stored := mul(stored, sload(keccak256(0, 64)))
                }
            }

            let returnType := calldataload(RETURN_TYPE)
            let count := calldataload(OPERAND_COUNT)
            // The two arrays lie where Solidity puts them, one straight after the other.
            faults := or(
                or(faults, xor(calldataload(OPERANDS_OFFSET), 0x80)),
                xor(calldataload(EXTRAS_OFFSET), add(0xa0, shl(5, count)))
            )
            switch count
            // A trivial encryption, with three extra inputs: a value, the return type again, and zone 0.
            case 0 {
                x := calldataload(WORD_1)
                faults := or(or(faults, xor(calldataload(FUNCTION_ID), TRIVIAL_ENCRYPT)), xor(calldataload(WORD_0), 3))
                faults := or(or(faults, xor(calldataload(WORD_2), returnType)), calldataload(WORD_3))
                calldatacopy(FIRST_INPUT, WORD_1, 0x60)
                // The type is euint8 to euint128, and the value has no bit beyond its width.
                z := shl(
                    255,
                    iszero(or(or(faults, gt(sub(returnType, EUINT8), WIDER_UINTS)), shr(shl(returnType, 2), x)))
                )
                x := or(x, z)
                y := z
            }
            // A binary operation.
            case 2 {
                x := calldataload(WORD_0)
                y := calldataload(WORD_1)
                let op := calldataload(FUNCTION_ID)
                // Both operands are of the return type, in zone 0.
                faults := or(faults, and(or(xor(x, y), xor(x, shl(TYPE_SHIFT, returnType))), TYPE_AND_ZONE))
                // Neither id reaches past a row of the table, and there are no extra inputs.
                faults := or(or(faults, shr(ROW_SHIFT, or(op, returnType))), calldataload(WORD_2))
                if gt(and(shr(add(shl(ROW_SHIFT, returnType), op), BINARY_BY_TYPE), 1), faults) {
                    calldatacopy(FIRST_INPUT, WORD_0, 0x40)
                    x := read(x)
                    y := read(y)
                    z := x
                }
            }
            // A select.
            case 3 {
                x := calldataload(WORD_0)
                y := calldataload(WORD_1)
                // The condition is an ebool, whose id is 0, and both arms are of the return type, all in zone 0.
                faults := or(
                    faults,
                    and(or(x, or(xor(y, calldataload(WORD_2)), xor(y, shl(TYPE_SHIFT, returnType)))), TYPE_AND_ZONE)
                )
                if gt(
                    and(shr(returnType, USUAL_TYPES), eq(calldataload(FUNCTION_ID), SELECT)),
                    or(faults, calldataload(WORD_3))
                ) {
                    calldatacopy(FIRST_INPUT, WORD_0, 0x60)
                    x := read(x)
                    y := read(y)
                    z := read(calldataload(WORD_2))
                }
            }
            // A cast, whose one extra input is the return type again, or a `not`, which has none and keeps the type.
            case 1 {
                x := calldataload(WORD_0)
                let extras := calldataload(WORD_1)
                let isCast := and(
                    eq(calldataload(FUNCTION_ID), CAST),
                    and(eq(extras, 1), eq(calldataload(WORD_2), returnType))
                )
                let isNot := gt(
                    eq(calldataload(FUNCTION_ID), NOT),
                    or(extras, and(xor(x, shl(TYPE_SHIFT, returnType)), TYPE_AND_ZONE))
                )
                if gt(and(shr(returnType, USUAL_TYPES), or(isCast, isNot)), or(faults, and(x, ZONE))) {
                    mstore(FIRST_INPUT, x)
                    mstore(add(FIRST_INPUT, 0x20), mul(isCast, returnType))
                    x := read(x)
                    y := x
                    z := x
                }
            }
        }
    }
}
