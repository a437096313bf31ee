// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FheType} from "./Handle.sol";
import {Op} from "./Op.sol";

/// @notice What TFHE computes, on plain values. The caller cuts each result to the width of its type.
library Arithmetic {
    function unary(uint256 op, uint256 a) internal pure returns (uint256) {
        if (op == Op.CAST) return a;
        if (op == Op.NOT) return ~a;
        // Encrypted arithmetic wraps.
        unchecked {
            return a * a;
        }
    }

    function binary(uint256 op, uint256 a, uint256 b, uint256 utype) internal pure returns (uint256) {
        if (op < Op.SHL) return _calculate(op, a, b);
        if (op > Op.SHR && op < Op.ROL) return _compare(op, a, b);
        return _shift(op, a, b, FheType.bits(utype));
    }

    function _calculate(uint256 op, uint256 a, uint256 b) private pure returns (uint256) {
        // Encrypted arithmetic wraps.
        unchecked {
            if (op == Op.ADD) return a + b;
            if (op == Op.SUB) return a - b;
            if (op == Op.MUL) return a * b;
        }
        if (op == Op.AND) return a & b;
        if (op == Op.OR) return a | b;
        if (op == Op.XOR) return a ^ b;
        if (op == Op.DIV) return b == 0 ? type(uint256).max : a / b;
        return b == 0 ? a : a % b;
    }

    function _compare(uint256 op, uint256 a, uint256 b) private pure returns (uint256) {
        if (op < Op.MIN) {
            if (op == Op.GT) return a > b ? 1 : 0;
            if (op == Op.LT) return a < b ? 1 : 0;
            if (op == Op.LTE) return a <= b ? 1 : 0;
            return a >= b ? 1 : 0;
        }
        if (op == Op.EQ) return a == b ? 1 : 0;
        if (op == Op.NE) return a != b ? 1 : 0;
        if (op == Op.MIN) return a < b ? a : b;
        return a > b ? a : b;
    }

    function _shift(uint256 op, uint256 a, uint256 amount, uint256 bits) private pure returns (uint256) {
        amount %= bits;
        if (op == Op.SHL) return a << amount;
        if (op == Op.SHR) return a >> amount;
        if (op == Op.ROL) return (a << amount) | (a >> (bits - amount));
        return (a >> amount) | (a << (bits - amount));
    }
}
