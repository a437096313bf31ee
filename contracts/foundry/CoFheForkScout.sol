// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACL_ADDRESS, ADDRESS_BOOK, TASK_MANAGER} from "../lib/Addresses.sol";
import {COFHE_VM} from "./ICoFheVm.sol";
import {NO_FORK_MARK} from "./lib/CoFheAccounts.sol";

/// @notice Answers the mock's questions about what happened before a fork.
/// @dev A test may select a fork at any time, and the mocks then hide that chain's task manager and address book.
/// So this asks the fork's node for the addresses of their ACL and result store, and then asks those on the fork.
contract CoFheForkScout {
    function persistAllowed(uint256, address) external view returns (bool) {
        return bytes32(_askEach("acl()", msg.data)) != 0;
    }

    function globalAllowed(uint256) external view returns (bool) {
        return bytes32(_askEach("acl()", msg.data)) != 0;
    }

    function getDecryptResultSafe(uint256 ctHash) external view returns (uint256, bool) {
        bytes memory answer = _askEach("plaintextsStorage()", abi.encodeWithSignature("getResult(uint256)", ctHash));
        return answer.length == 64 ? abi.decode(answer, (uint256, bool)) : (0, false);
    }

    /// @return answer The first that is not all zeros.
    function _askEach(string memory getter, bytes memory question) private view returns (bytes memory answer) {
        // vm.activeFork reverts where there is none, and forge's backtrace would blame that for every refusal.
        if (NO_FORK_MARK.code.length != 0) return "";
        answer = _ask(TASK_MANAGER, getter, question);
        if (answer.length != 0) return answer;
        address booked = _addressFromNode(ADDRESS_BOOK, abi.encodeWithSignature("getTm(uint256)", 1));
        if (booked != address(0) && booked != TASK_MANAGER) answer = _ask(booked, getter, question);
    }

    function _ask(
        address taskManager,
        string memory getter,
        bytes memory question
    ) private view returns (bytes memory) {
        address keeper = _addressFromNode(taskManager, abi.encodeWithSignature(getter));
        // A node that has these mocks keeps its grants in storage that the fork reads by itself.
        if (keeper == address(0) || keeper == ACL_ADDRESS) return "";
        (bool ok, bytes memory answer) = keeper.staticcall(question);
        return ok && keccak256(answer) != keccak256(new bytes(answer.length)) ? answer : bytes("");
    }

    /* solhint-disable quotes */
    function _addressFromNode(address to, bytes memory data) private view returns (address) {
        string memory call = string.concat(
            '{"to":"',
            COFHE_VM.toString(to),
            '","data":"',
            COFHE_VM.toString(data),
            '"}'
        );
        try COFHE_VM.rpc("eth_call", string.concat("[", call, ',"latest"]')) returns (bytes memory answer) {
            return answer.length == 32 ? address(uint160(uint256(bytes32(answer)))) : address(0);
        } catch {
            return address(0);
        }
    }
}
