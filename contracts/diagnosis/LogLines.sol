// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Arithmetic} from "../lib/Arithmetic.sol";
import {FheType, Handle} from "../lib/Handle.sol";
import {Op} from "../lib/Op.sol";
import {Plaintexts} from "../lib/Plaintexts.sol";

/// @notice The lines that the task manager prints while logs are on.
/// @dev They go to the console address that Hardhat and Foundry watch, so unlike events they outlive a revert.
library LogLines {
    address private constant CONSOLE = 0x000000000000000000636F6e736F6c652e6c6f67;
    uint256 private constant LABEL_WIDTH = 12;

    function operation(uint256 op, Handle result, uint256 a, uint256 b, uint256 c) internal view {
        bool converts = op == Op.TRIVIAL_ENCRYPT || op == Op.CAST;
        _result(converts ? _conversion(result) : Arithmetic.nameOf(op), _inputs(op, result, a, b, c), result);
    }

    function input(Handle handle) internal view {
        _result(_conversion(handle), "input", handle);
    }

    function grant(string memory label, Handle handle, address account) internal view {
        _print(label, string.concat(_describe(handle), " -> ", Strings.toHexString(account)));
    }

    function receipt(Handle handle, address sharer) internal view {
        _print("receive", string.concat(_describe(handle), " <- ", Strings.toHexString(sharer)));
    }

    function mention(string memory label, Handle handle) internal view {
        _print(label, _describe(handle));
    }

    function _result(string memory label, string memory inputs, Handle result) private view {
        _print(label, string.concat(inputs, "  =>  ", _describe(result)));
    }

    function _print(string memory label, string memory text) private view {
        bytes memory padding = new bytes(bytes(label).length < LABEL_WIDTH ? LABEL_WIDTH - bytes(label).length : 0);
        for (uint256 i = 0; i < padding.length; ++i) padding[i] = " ";
        string memory line = string.concat(unicode"├ FHE.", label, string(padding), " | ", text);
        (bool printed, ) = CONSOLE.staticcall(abi.encodeWithSignature("log(string)", line));
        assert(printed);
    }

    function _inputs(uint256 op, Handle result, uint256 a, uint256 b, uint256 c) private view returns (string memory) {
        if (op == Op.TRIVIAL_ENCRYPT) return _value(result.utype(), a);
        if (op == Op.RANDOM) return string.concat("seed ", _abbreviate(a));
        string memory first = _describe(Handle.wrap(a));
        if (Op.isIn(op, Op.UNARY)) return first;
        string memory second = _describe(Handle.wrap(b));
        if (op == Op.SELECT) return string.concat(first, " ? ", second, " : ", _describe(Handle.wrap(c)));
        return string.concat(first, " ", _symbol(op), " ", second);
    }

    function _describe(Handle handle) private view returns (string memory) {
        (bool known, uint256 value) = Plaintexts.find(handle);
        string memory shown = known ? _value(handle.utype(), value) : "unknown";
        return string.concat("e", _plainType(handle.utype()), "(", _abbreviate(handle.raw()), ")[", shown, "]");
    }

    /// @dev The first four and last four decimal digits, without the cost of writing all 78.
    function _abbreviate(uint256 number) private pure returns (string memory) {
        if (number < 1e8) return Strings.toString(number);
        uint256 head = number >= 1e73 ? number / 1e70 : number;
        while (head >= 1e4) head /= 10;
        return string(abi.encodePacked(_fourDigits(head), "..", _fourDigits(number % 1e4)));
    }

    function _fourDigits(uint256 n) private pure returns (bytes4) {
        return
            bytes4("0000") |
            bytes4(uint32(((n / 1000) << 24) | (((n / 100) % 10) << 16) | (((n / 10) % 10) << 8) | (n % 10)));
    }

    function _value(uint256 utype, uint256 value) private pure returns (string memory) {
        if (utype == FheType.EBOOL) return value == 0 ? "false" : "true";
        if (utype == FheType.EADDRESS) return Strings.toHexString(address(uint160(value)));
        return Strings.toString(value);
    }

    function _conversion(Handle result) private pure returns (string memory) {
        return string.concat("asE", _plainType(result.utype()));
    }

    function _plainType(uint256 utype) private pure returns (string memory) {
        if (utype == FheType.EBOOL) return "bool";
        if (utype == FheType.EADDRESS) return "address";
        return string.concat("uint", Strings.toString(FheType.bits(utype)));
    }

    function _symbol(uint256 op) private pure returns (string memory) {
        if (op == Op.ADD) return "+";
        if (op == Op.SUB) return "-";
        if (op == Op.MUL) return "*";
        if (op == Op.DIV) return "/";
        if (op == Op.REM) return "%";
        if (op == Op.AND) return "&";
        if (op == Op.OR) return "|";
        if (op == Op.XOR) return "^";
        if (op == Op.SHL) return "<<";
        if (op == Op.SHR) return ">>";
        if (op == Op.LT) return "<";
        if (op == Op.LTE) return "<=";
        if (op == Op.GT) return ">";
        if (op == Op.GTE) return ">=";
        if (op == Op.EQ) return "==";
        if (op == Op.NE) return "!=";
        return Arithmetic.nameOf(op);
    }
}
