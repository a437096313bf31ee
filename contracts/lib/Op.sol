// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FheType} from "./Handle.sol";

/// @notice The operations, by the ids that cofhe-contracts gives them in `FunctionId`.
library Op {
    uint256 internal constant CAST = 2;
    uint256 internal constant SELECT = 4;
    uint256 internal constant SUB = 7;
    uint256 internal constant ADD = 8;
    uint256 internal constant XOR = 9;
    uint256 internal constant AND = 10;
    uint256 internal constant OR = 11;
    uint256 internal constant NOT = 12;
    uint256 internal constant DIV = 13;
    uint256 internal constant REM = 14;
    uint256 internal constant MUL = 15;
    uint256 internal constant SHL = 16;
    uint256 internal constant SHR = 17;
    uint256 internal constant GTE = 18;
    uint256 internal constant LTE = 19;
    uint256 internal constant LT = 20;
    uint256 internal constant GT = 21;
    uint256 internal constant MIN = 22;
    uint256 internal constant MAX = 23;
    uint256 internal constant EQ = 24;
    uint256 internal constant NE = 25;
    uint256 internal constant TRIVIAL_ENCRYPT = 26;
    uint256 internal constant RANDOM = 27;
    uint256 internal constant ROL = 28;
    uint256 internal constant ROR = 29;
    uint256 internal constant SQUARE = 30;

    // Sets of operations, one bit an id.
    uint256 internal constant COMPUTABLE = (1 << CAST) | (1 << SELECT) | ((2 << SQUARE) - (1 << SUB) - (1 << RANDOM));
    uint256 internal constant UNARY = (1 << CAST) | (1 << NOT) | (1 << SQUARE);
    uint256 internal constant BINARY = COMPUTABLE & ~uint256(UNARY | (1 << SELECT) | (1 << TRIVIAL_ENCRYPT));
    uint256 internal constant COMPARISONS = (1 << GTE) | (1 << LTE) | (1 << LT) | (1 << GT) | (1 << EQ) | (1 << NE);
    uint256 private constant ON_EADDRESS = (1 << CAST) | (1 << SELECT) | (1 << EQ) | (1 << NE);
    uint256 private constant ON_EBOOL = ON_EADDRESS | (1 << XOR) | (1 << AND) | (1 << OR) | (1 << NOT);

    function isIn(uint256 op, uint256 set) internal pure returns (bool) {
        return (set >> op) & 1 != 0;
    }

    /// @notice The set of operations that take operands of this type.
    function takenBy(uint256 utype) internal pure returns (uint256) {
        return
            utype == FheType.EBOOL
                ? ON_EBOOL
                : utype == FheType.EADDRESS
                    ? ON_EADDRESS
                    : COMPUTABLE;
    }

    /// @notice The name in events and errors, left-aligned, and its length.
    /// @dev Every operation needs it for its event, so it is a search by halves and allocates nothing.
    function shortName(uint256 op) internal pure returns (bytes32 text, uint256 length) {
        if (op < SHL) {
            if (op < AND) {
                if (op < SUB) return op == SELECT ? (bytes32("select"), 6) : (bytes32("cast"), 4);
                return (
                    op == ADD
                        ? bytes32("add")
                        : op == SUB
                            ? bytes32("sub")
                            : bytes32("xor"),
                    3
                );
            }
            if (op == OR) return ("or", 2);
            if (op < DIV) return (op == AND ? bytes32("and") : bytes32("not"), 3);
            return (
                op == MUL
                    ? bytes32("mul")
                    : op == DIV
                        ? bytes32("div")
                        : bytes32("rem"),
                3
            );
        }
        if (op == TRIVIAL_ENCRYPT) return ("trivialEncrypt", 14);
        if (op < MIN) {
            if (op >= LT) return (op == GT ? bytes32("gt") : bytes32("lt"), 2);
            if (op >= GTE) return (op == GTE ? bytes32("gte") : bytes32("lte"), 3);
            return (op == SHL ? bytes32("shl") : bytes32("shr"), 3);
        }
        if (op < EQ) return (op == MIN ? bytes32("min") : bytes32("max"), 3);
        if (op < RANDOM) return (op == EQ ? bytes32("eq") : bytes32("ne"), 2);
        if (op == ROL || op == ROR) return (op == ROL ? bytes32("rol") : bytes32("ror"), 3);
        return (op == SQUARE ? bytes32("square") : bytes32("random"), 6);
    }

    function name(uint256 op) internal pure returns (string memory result) {
        (bytes32 text, uint256 length) = shortName(op);
        result = string(abi.encodePacked(text));
        // Solidity cannot shorten a string.
        assembly ("memory-safe") {
            mstore(result, length)
        }
    }
}
