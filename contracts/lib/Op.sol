// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FheType} from "./Handle.sol";

/// @notice The operations, by the ids that cofhe-contracts gives them in `FunctionId`.
library Op {
    uint256 internal constant CAST = 2;
    uint256 internal constant SELECT = 4;
    uint256 internal constant DECRYPT = 6;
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

    // Sets of operations, one bit an id. They are literals, as the compiler would work anything else out at each use.
    /// @dev cast, select, and sub to square but for random.
    uint256 internal constant COMPUTABLE = 0x77ffff94;
    /// @dev cast, not and square.
    uint256 internal constant UNARY = 0x40001004;
    /// @dev cast, select, eq and ne.
    uint256 private constant ON_EADDRESS = 0x3000014;
    /// @dev Those, and xor, and, or and not.
    uint256 private constant ON_EBOOL = 0x3001e14;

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
}
