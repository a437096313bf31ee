// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Grants} from "./Grants.sol";
import {FheType, Handle} from "./Handle.sol";
import {Op} from "./Op.sol";
import {Plaintexts} from "./Plaintexts.sol";
import {GRANTS_SLOT, PLAINTEXTS_SLOT} from "./Slots.sol";
import {TaskRules} from "./TaskRules.sol";
import {Tasks} from "./Tasks.sol";

/// @notice Admits the `createTask` call in the calldata: lays its inputs out for `Tasks`, and finds their plaintexts.
library Operands {
    // As in `Op` and `Handles`: assembly takes only a file's own, literal constants.
    uint256 private constant CAST = 2;
    uint256 private constant SELECT = 4;
    uint256 private constant NOT = 12;
    uint256 private constant TRIVIAL_ENCRYPT = 26;
    uint256 private constant TYPE_AND_ZONE = 0x7fff;
    uint256 private constant FIRST_INPUT = 0xc0;

    /// @dev One bit a type id: ebool, and euint8 to euint128.
    uint256 private constant USUAL_TYPES = 0x7d;

    /// @dev 32 bits a type id, one for each function id: the binary operations that it takes, but for shifts.
    uint256 private constant BINARY_BY_TYPE = 0x0300000003fcef8003fcef8003fcef8003fcef8003fcef800000000003000e00;

    /// @notice For any call, with the network's errors.
    /// @return x The plaintexts, which for a trivial encryption is its first input.
    function ofAnyCall() internal view returns (uint256 x, uint256 y, uint256 z) {
        (uint8 returnType, uint8 op, uint256[] memory operands, uint256[] memory extras) = abi.decode(
            msg.data[4:],
            (uint8, uint8, uint256[], uint256[])
        );
        TaskRules.check(returnType, op, operands, extras);
        Tasks.layOut(operands, extras);
        if (op == Op.TRIVIAL_ENCRYPT) return (extras[0], 0, 0);

        // A lack of access is the network's error, so it comes before a lack of a plaintext.
        for (uint256 i = 0; i < operands.length; ++i) Grants.requireAllowed(Handle.wrap(operands[i]));
        x = Plaintexts.get(Handle.wrap(operands[0]));
        // The arm that a select does not take needs no plaintext.
        if (operands.length > 1) y = Plaintexts.get(Handle.wrap(operands[op == Op.SELECT && x == 0 ? 2 : 1]));
        z = op == Op.SELECT ? y : FheType.bits(Handle.wrap(operands[0]).utype());
    }

    /// @notice The same in a tenth of the steps, for a call that plainly breaks no rule: its operands are in zone 0 and
    /// of a usual type, and the caller holds a grant of its own to each.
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
                if lt(stored, 2) {
                    if iszero(stored) {
                        mstore(32, GRANTS_SLOT)
                        mstore(32, keccak256(0, 64))
                        mstore(0, caller())
                        stored := sload(keccak256(0, 64))
                    }
                    mstore(0, handle)
                    mstore(32, PLAINTEXTS_SLOT)
                    stored := mul(stored, sload(keccak256(0, 64)))
                }
            }

            // Solidity's encoding: type, function, two offsets, then each array's length and items.
            let returnType := calldataload(0x04)
            let count := calldataload(0x84)
            faults := or(or(faults, xor(calldataload(0x44), 0x80)), xor(calldataload(0x64), add(0xa0, shl(5, count))))
            switch count
            case 0 {
                x := calldataload(0xc4)
                faults := or(or(faults, xor(calldataload(0x24), TRIVIAL_ENCRYPT)), xor(calldataload(0xa4), 3))
                faults := or(or(faults, xor(calldataload(0xe4), returnType)), calldataload(0x104))
                calldatacopy(FIRST_INPUT, 0xc4, 0x60)
                z := shl(255, iszero(or(or(faults, gt(sub(returnType, 2), 4)), shr(shl(returnType, 2), x))))
                x := or(x, z)
                y := z
            }
            case 2 {
                x := calldataload(0xa4)
                y := calldataload(0xc4)
                let op := calldataload(0x24)
                faults := or(faults, and(or(xor(x, y), xor(x, shl(8, returnType))), TYPE_AND_ZONE))
                faults := or(or(faults, shr(5, or(op, returnType))), calldataload(0xe4))
                if gt(and(shr(add(shl(5, returnType), op), BINARY_BY_TYPE), 1), faults) {
                    calldatacopy(FIRST_INPUT, 0xa4, 0x40)
                    x := read(x)
                    y := read(y)
                    z := x
                }
            }
            case 3 {
                x := calldataload(0xa4)
                y := calldataload(0xc4)
                faults := or(
                    faults,
                    and(or(x, or(xor(y, calldataload(0xe4)), xor(y, shl(8, returnType)))), TYPE_AND_ZONE)
                )
                if gt(
                    and(shr(returnType, USUAL_TYPES), eq(calldataload(0x24), SELECT)),
                    or(faults, calldataload(0x104))
                ) {
                    calldatacopy(FIRST_INPUT, 0xa4, 0x60)
                    x := read(x)
                    y := read(y)
                    z := read(calldataload(0xe4))
                }
            }
            case 1 {
                x := calldataload(0xa4)
                let extras := calldataload(0xc4)
                let isCast := and(eq(calldataload(0x24), CAST), and(eq(extras, 1), eq(calldataload(0xe4), returnType)))
                let isNot := gt(eq(calldataload(0x24), NOT), or(extras, and(xor(x, shl(8, returnType)), TYPE_AND_ZONE)))
                if gt(and(shr(returnType, USUAL_TYPES), or(isCast, isNot)), or(faults, and(x, 0xff))) {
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
