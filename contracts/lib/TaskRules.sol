// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AccessList} from "./AccessList.sol";
import {Arithmetic} from "./Arithmetic.sol";
import {
    DecryptFunctionNotSupported,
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
import {FheType, Handle} from "./Handle.sol";
import {Op} from "./Op.sol";
import {Settings} from "./Settings.sol";

/// @notice What the network requires of an operation's types, counts and zone, in the network's order, so that the
/// same error comes first.
library TaskRules {
    uint256 private constant MAX_INPUTS = 3;

    function check(uint256 returnType, uint256 op, uint256[] memory operands, uint256[] memory extras) internal view {
        AccessList.requireListed();
        if (op == Op.RANDOM) revert RandomFunctionNotSupported();
        if (op == Op.DECRYPT) revert DecryptFunctionNotSupported();
        requireType(returnType);
        if (!Op.isIn(op, Op.COMPUTABLE)) revert UnsupportedOperation(uint8(op));
        uint256 inputCount = operands.length + extras.length;
        if (inputCount > MAX_INPUTS) revert TooManyInputs(Arithmetic.nameOf(op), inputCount, MAX_INPUTS);

        if (op == Op.TRIVIAL_ENCRYPT) return _checkTrivial(extras);
        _checkOperands(op, operands);
        uint256 utype = Handle.wrap(operands[0]).utype();
        bool takesType = Op.isIn(op, Op.takenBy(utype));
        if (takesType && (op == Op.CAST ? extras.length == 1 && _isServed(extras[0]) : extras.length == 0)) return;

        // `Operands` checks access, but a lack of it outranks the errors below.
        for (uint256 i = 0; i < operands.length; ++i) Grants.requireAllowed(Handle.wrap(operands[i]));
        if (!takesType) revert InvalidInputForFunction(Arithmetic.nameOf(op), uint8(utype));
        if (op != Op.CAST) revert InvalidOperationInputs(Arithmetic.nameOf(op));
        _requireCount(op, extras.length, 1);
        requireType(extras[0]);
    }

    function requireType(uint256 utype) internal view {
        if (!_isServed(utype)) revert UnsupportedType(utype);
    }

    function _isServed(uint256 utype) private view returns (bool) {
        return utype == FheType.EUINT256 ? !Settings.load().refusesRetiredCalls : FheType.isValid(utype);
    }

    function _checkTrivial(uint256[] memory extras) private view {
        _requireCount(Op.TRIVIAL_ENCRYPT, extras.length, 3);
        (uint256 value, uint256 utype, uint256 zone) = (extras[0], extras[1], extras[2]);
        requireType(utype);
        Settings.requireZone(int32(int256(zone)));
        if (value > FheType.maxValue(utype))
            revert InvalidInputForFunction(Arithmetic.nameOf(Op.TRIVIAL_ENCRYPT), uint8(utype));
    }

    function _checkOperands(uint256 op, uint256[] memory operands) private view {
        uint256 count = operands.length;
        if (count == 0) revert InvalidOperationInputs(Arithmetic.nameOf(op));
        _requireCount(
            op,
            count,
            op == Op.SELECT
                ? 3
                : Op.isIn(op, Op.UNARY)
                    ? 1
                    : 2
        );
        if (count > 1 && !Handle.wrap(operands[count - 2]).sharesTypeAndZone(Handle.wrap(operands[count - 1]))) {
            revert InvalidTypeOrSecurityZone(Arithmetic.nameOf(op));
        }
        Handle first = Handle.wrap(operands[0]);
        if (op == Op.SELECT && first.utype() != FheType.EBOOL)
            revert InvalidInputType(uint8(first.utype()), uint8(FheType.EBOOL));
        Settings.requireZone(first.zone());
    }

    function _requireCount(uint256 op, uint256 got, uint256 expected) private pure {
        if (got != expected) revert InvalidInputsAmount(Arithmetic.nameOf(op), got, expected);
    }
}
