// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Arithmetic} from "./Arithmetic.sol";
import {
    ACLNotAllowed,
    InvalidInputForFunction,
    InvalidInputsAmount,
    InvalidInputType,
    InvalidOperationInputs,
    InvalidTypeOrSecurityZone,
    RandomFunctionNotSupported,
    TooManyInputs,
    UnsupportedOperation,
    UnsupportedType
} from "./Errors.sol";
import {Grants} from "./Grants.sol";
import {FheType, Handle, Handles} from "./Handle.sol";
import {Op} from "./Op.sol";
import {Plaintexts} from "./Plaintexts.sol";
import {Settings} from "./Settings.sol";

/// @notice Checks an operation in the network's order, so that the same error comes first, and computes it.
/// @dev Each kind of operation gives its result's handle and plain value. Those with operands also give
/// `lookupGas`, the cost of finding the caller's grants in storage, which the network pays as well.
library Tasks {
    uint256 private constant MAX_INPUTS = 3;

    function requireWellFormed(uint256 returnType, uint256 op, uint256 inputCount) internal pure {
        if (Op.isIn(op, Op.COMPUTABLE) && FheType.isValid(returnType) && inputCount <= MAX_INPUTS) return;
        if (op == Op.RANDOM) revert RandomFunctionNotSupported();
        requireType(returnType);
        if (!Op.isIn(op, Op.COMPUTABLE)) revert UnsupportedOperation(uint8(op));
        revert TooManyInputs(Op.name(op), inputCount, MAX_INPUTS);
    }

    function requireType(uint256 utype) internal pure {
        if (!FheType.isValid(utype)) revert UnsupportedType(utype);
    }

    function requireCount(uint256 op, uint256 got, uint256 expected) internal pure {
        if (got == expected) return;
        if (got == 0 && op != Op.TRIVIAL_ENCRYPT) revert InvalidOperationInputs(Op.name(op));
        revert InvalidInputsAmount(Op.name(op), got, expected);
    }

    function trivial(uint256 returnType, uint256 value, uint256 utype, uint256 zone) internal view returns (Handle) {
        requireType(utype);
        Settings.requireZone(int32(int256(zone)));
        if (value > FheType.maxValue(utype)) {
            revert InvalidInputForFunction(Op.name(Op.TRIVIAL_ENCRYPT), uint8(utype));
        }
        return Handles.pack(hash(Op.TRIVIAL_ENCRYPT, 3, value, utype, zone), Handles.TRIVIAL | returnType, uint8(zone));
    }

    function unary(
        uint256 returnType,
        uint256 op,
        Handle a,
        uint256[] calldata extras
    ) internal view returns (Handle result, uint256 value, uint256 lookupGas) {
        Settings.requireZone(a.zone());
        lookupGas = requireAllowed(a);
        _requireOperandType(op, a.utype());

        uint256 digest;
        if (op == Op.CAST) {
            requireCount(op, extras.length, 1);
            requireType(extras[0]);
            digest = hash(op, 2, a.raw(), extras[0], 0);
        } else {
            if (extras.length != 0) revert InvalidOperationInputs(Op.name(op));
            digest =
                op == Op.SQUARE
                    ? hash(Op.MUL, 2, a.raw(), a.raw(), 0)
                    : hash(op, 1, a.raw(), 0, 0);
        }
        result = Handles.pack(digest, returnType, uint8(a.zone()));
        value = Arithmetic.unary(op, Plaintexts.get(a));
    }

    function binary(
        uint256 returnType,
        uint256 op,
        Handle a,
        Handle b,
        uint256 extraCount
    ) internal view returns (Handle result, uint256 value, uint256 lookupGas) {
        if (!a.sharesTypeAndZone(b)) revert InvalidTypeOrSecurityZone(Op.name(op));
        Settings.requireZone(a.zone());
        // Amounts of gas cannot overflow.
        unchecked {
            lookupGas = requireAllowed(a);
            lookupGas += requireAllowed(b);
        }
        _requireOperandType(op, a.utype());
        if (extraCount != 0) revert InvalidOperationInputs(Op.name(op));

        if (Op.isIn(op, Op.COMPARISONS)) returnType = FheType.EBOOL;
        result = Handles.pack(hash(op, 2, a.raw(), b.raw(), 0), returnType, uint8(a.zone()));
        value = Arithmetic.binary(op, Plaintexts.get(a), Plaintexts.get(b), a.utype());
    }

    function select(
        uint256 returnType,
        Handle condition,
        Handle a,
        Handle b
    ) internal view returns (Handle result, uint256 value, uint256 lookupGas) {
        if (!a.sharesTypeAndZone(b)) revert InvalidTypeOrSecurityZone(Op.name(Op.SELECT));
        if (condition.utype() != FheType.EBOOL) revert InvalidInputType(uint8(condition.utype()), uint8(FheType.EBOOL));
        Settings.requireZone(condition.zone());
        // Amounts of gas cannot overflow.
        unchecked {
            lookupGas = requireAllowed(condition);
            lookupGas += requireAllowed(a);
            lookupGas += requireAllowed(b);
        }

        result = Handles.pack(hash(Op.SELECT, 3, condition.raw(), a.raw(), b.raw()), returnType, uint8(condition.zone()));
        value = Plaintexts.get(Plaintexts.get(condition) != 0 ? a : b);
    }

    function requireAllowed(Handle handle) internal view returns (uint256 lookupGas) {
        if (Grants.isTransient(handle, msg.sender)) return 0;
        uint256 start = gasleft();
        if (!Grants.isLasting(handle, msg.sender)) revert ACLNotAllowed(handle.raw(), msg.sender);
        return start - gasleft();
    }

    /// @notice keccak256 of the first `count` inputs and then the operation's id as one byte.
    /// @dev abi.encodePacked allocates, which every operation would pay for in gas above the network's.
    function hash(uint256 op, uint256 count, uint256 a, uint256 b, uint256 c) internal pure returns (uint256 digest) {
        assembly ("memory-safe") {
            let data := mload(0x40)
            mstore(data, a)
            mstore(add(data, 0x20), b)
            mstore(add(data, 0x40), c)
            let length := shl(5, count)
            mstore8(add(data, length), op)
            digest := keccak256(data, add(length, 1))
        }
    }

    function _requireOperandType(uint256 op, uint256 utype) private pure {
        if (utype == FheType.EBOOL ? Op.isIn(op, Op.ON_EBOOL) : utype != FheType.EADDRESS || Op.isIn(op, Op.ON_EADDRESS)) {
            return;
        }
        revert InvalidInputForFunction(Op.name(op), uint8(utype));
    }
}
