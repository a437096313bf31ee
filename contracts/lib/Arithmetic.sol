// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Op} from "./Op.sol";

/// @notice What each operation computes, as TFHE does, and its name in events and errors.
library Arithmetic {
    /// @param z The third operand of a select. For a shift or rotation, the width of the type.
    /// @return value Not yet cut to the width of the result's type.
    /// @return name One byte of length, and then the text: the form in which the event needs it.
    function compute(uint256 op, uint256 x, uint256 y, uint256 z) internal pure returns (uint256 value, bytes32 name) {
        // Encrypted arithmetic wraps. The commonest operations come first, as each test is paid for in gas.
        unchecked {
            if (op == Op.TRIVIAL_ENCRYPT) return (x, "\x0etrivialEncrypt");
            if (op == Op.SELECT) return (x != 0 ? y : z, "\x06select");
            if (op == Op.ADD) return (x + y, "\x03add");
            if (op == Op.SUB) return (x - y, "\x03sub");
            if (op == Op.GT) return (x > y ? 1 : 0, "\x02gt");
            if (op == Op.LTE) return (x <= y ? 1 : 0, "\x03lte");
            if (op == Op.GTE) return (x >= y ? 1 : 0, "\x03gte");
            if (op == Op.LT) return (x < y ? 1 : 0, "\x02lt");
            if (op == Op.EQ) return (x == y ? 1 : 0, "\x02eq");
            if (op == Op.NE) return (x != y ? 1 : 0, "\x02ne");
            if (op == Op.MUL) return (x * y, "\x03mul");
            if (op == Op.DIV) return (y == 0 ? type(uint256).max : x / y, "\x03div");
            if (op == Op.REM) return (y == 0 ? x : x % y, "\x03rem");
            if (op == Op.MIN) return (x < y ? x : y, "\x03min");
            if (op == Op.MAX) return (x > y ? x : y, "\x03max");
            if (op == Op.SQUARE) return (x * x, "\x06square");
            if (op == Op.CAST) return (x, "\x04cast");
            if (op == Op.RANDOM) return (x, "\x06random");
        }
        return _onBits(op, x, y, z);
    }

    function nameOf(uint256 op) internal pure returns (string memory text) {
        (, bytes32 name) = compute(op, 0, 0, 1);
        text = string(abi.encodePacked(name << 8));
        // Solidity cannot shorten a string.
        assembly ("memory-safe") {
            mstore(text, byte(0, name))
        }
    }

    function _onBits(uint256 op, uint256 x, uint256 y, uint256 bits) private pure returns (uint256, bytes32) {
        if (op == Op.AND) return (x & y, "\x03and");
        if (op == Op.OR) return (x | y, "\x02or");
        if (op == Op.XOR) return (x ^ y, "\x03xor");
        if (op == Op.NOT) return (~x, "\x03not");
        y %= bits;
        if (op == Op.SHL) return (x << y, "\x03shl");
        if (op == Op.SHR) return (x >> y, "\x03shr");
        if (op == Op.ROL) return ((x << y) | (x >> (bits - y)), "\x03rol");
        return ((x >> y) | (x << (bits - y)), "\x03ror");
    }
}
