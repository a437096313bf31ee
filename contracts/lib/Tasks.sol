// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Arithmetic} from "./Arithmetic.sol";
import {Grants} from "./Grants.sol";
import {FheType, Handle, Handles} from "./Handle.sol";
import {Op} from "./Op.sol";
import {Plaintexts} from "./Plaintexts.sol";

/// @notice The handle and the plain value of an operation that has passed `TaskRules`.
library Tasks {
    /// @notice The operands and then the extra inputs, with zeros for those that a call lacks.
    function inputsOf(
        uint256[] calldata operands,
        uint256[] calldata extras
    ) internal pure returns (uint256 a, uint256 b, uint256 c) {
        // Indexing would take a branch for each count. Nothing has written to free memory yet, so it holds zeros.
        assembly ("memory-safe") {
            let inputs := mload(0x40)
            let length := shl(5, operands.length)
            calldatacopy(inputs, operands.offset, length)
            calldatacopy(add(inputs, length), extras.offset, shl(5, extras.length))
            a := mload(inputs)
            b := mload(add(inputs, 0x20))
            c := mload(add(inputs, 0x40))
        }
    }

    /// @return result The handle.
    /// @return value Not yet cut to the width of the result's type.
    /// @return lookupGas The cost of finding the caller's grants in storage, which the network pays as well.
    function compute(
        uint256 returnType,
        uint256 op,
        uint256 a,
        uint256 b,
        uint256 c
    ) internal view returns (Handle result, uint256 value, uint256 lookupGas) {
        if (op == Op.TRIVIAL_ENCRYPT)
            return (Handles.pack(hash(op, 3, a, b, c), Handles.TRIVIAL | returnType, uint8(c)), a, 0);

        uint256 digest;
        lookupGas = Grants.requireAllowed(Handle.wrap(a));
        // Amounts of gas cannot overflow.
        unchecked {
            if (Op.isIn(op, Op.BINARY)) {
                lookupGas += Grants.requireAllowed(Handle.wrap(b));
                value = Arithmetic.binary(op, _valueOf(a), _valueOf(b), Handle.wrap(a).utype());
                digest = hash(op, 2, a, b, 0);
                if (Op.isIn(op, Op.COMPARISONS)) returnType = FheType.EBOOL;
            } else if (op == Op.SELECT) {
                lookupGas += Grants.requireAllowed(Handle.wrap(b));
                lookupGas += Grants.requireAllowed(Handle.wrap(c));
                value = _valueOf(_valueOf(a) != 0 ? b : c);
                digest = hash(op, 3, a, b, c);
            } else {
                value = Arithmetic.unary(op, _valueOf(a));
                digest = op == Op.SQUARE ? hash(Op.MUL, 2, a, a, 0) : hash(op, op == Op.CAST ? 2 : 1, a, b, 0);
            }
        }
        result = Handles.pack(digest, returnType, uint8(a));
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

    function _valueOf(uint256 handle) private view returns (uint256) {
        return Plaintexts.get(Handle.wrap(handle));
    }
}
