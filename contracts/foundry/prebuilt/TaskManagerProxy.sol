// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AccessList} from "../../lib/AccessList.sol";
import {Decryptions} from "../../lib/Decryptions.sol";
import {AccessControlUnauthorizedAccount} from "../../lib/Errors.sol";
import {Grants} from "../../lib/Grants.sol";
import {Handle} from "../../lib/Handle.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {ITasks, MockTaskManager} from "../../network/MockTaskManager.sol";
import {MockAccessList} from "../../network/task-manager/MockAccessList.sol";
import {MockInputs} from "../../network/task-manager/MockInputs.sol";
import {MockResults} from "../../network/task-manager/MockResults.sol";
import {COFHE_VM} from "../ICoFheVm.sol";
import {TASK_MANAGER_CODE, testFlagSlot} from "../lib/CoFheAccounts.sol";
import {Advice} from "./Advice.sol";

/// @notice Stands at the task manager's address in Solidity tests, and passes each call on to the mock. It adds
/// what only those tests need: a revert's cause and fix, and FHE operations written in the test itself.
contract TaskManagerProxy {
    address private constant CONSOLE = 0x000000000000000000636F6e736F6c652e6c6f67;

    // solhint-disable-next-line no-complex-fallback, payable-fallback
    fallback(bytes calldata call) external returns (bytes memory) {
        // The mock charges for reaching the network's proxy, once a transaction. This one has that cost by itself.
        NetworkGas.isFirstUse(NetworkGas.Reach.TaskManager);
        if (_changesAccessList()) _requireTestOrManager();
        (bool succeeded, bytes memory answer) = TASK_MANAGER_CODE.delegatecall(call);
        if (!succeeded) _explainAndRevert(answer);
        if (_makesHandles() && _isCalledByTest()) _keep(answer);
        if (msg.sig == MockResults.createDecryptTask.selector) _awaitTimeAlone(abi.decode(call[4:], (Handle)));
        return answer;
    }

    /// @notice Fhenix's mocks can leave their own work out of the gas. These always charge what the network does.
    // solhint-disable-next-line no-empty-blocks
    function setMockGasExcluded(bool excluded) external {}

    /// @notice How Fhenix's mocks give the role.
    // solhint-disable-next-line func-name-mixedcase
    function MOCK_setAccessListManager(address account, bool isManager) external {
        AccessList.load().managers[account] = isManager;
    }

    /// @dev Under `isolate` each FHE call of a test is a transaction, at whose end access to its result would be lost.
    function _keep(bytes memory answer) private {
        if (msg.sig != MockInputs.batchVerifyInputs.selector) {
            return Grants.persist(abi.decode(answer, (Handle)), msg.sender);
        }
        Handle[] memory handles = abi.decode(answer, (Handle[]));
        for (uint256 i = 0; i < handles.length; ++i) Grants.persist(handles[i], msg.sender);
    }

    /// @dev The mock withholds a result from the transaction that asked for it, which without `isolate` is the whole
    /// test. Here the delay is a second or more, so that alone keeps a contract from reading it at once.
    function _awaitTimeAlone(Handle handle) private {
        Decryptions.Result storage result = Decryptions.find(handle);
        assembly ("memory-safe") {
            tstore(result.slot, 0)
        }
    }

    /// @dev The mock has no owner here, and refuses nobody. A contract under test must still fail as on the network.
    function _requireTestOrManager() private view {
        if (AccessList.load().managers[msg.sender] || _isCalledByTest()) return;
        _explainAndRevert(
            abi.encodeWithSelector(AccessControlUnauthorizedAccount.selector, msg.sender, AccessList.MANAGER_ROLE)
        );
    }

    function _isCalledByTest() private view returns (bool isFlagged) {
        bytes32 slot = testFlagSlot(msg.sender);
        assembly ("memory-safe") {
            isFlagged := sload(slot)
        }
        if (isFlagged || msg.sender.code.length != 0) return isFlagged;
        // A caller without code is an account that the test pranks, or a contract in its constructor.
        (, address pranked, ) = COFHE_VM.readCallers();
        return pranked == msg.sender;
    }

    /// @dev The advice is a log, so that the revert data stays the network's.
    function _explainAndRevert(bytes memory reason) private view {
        if (reason.length >= 4) {
            (bool printed, ) = CONSOLE.staticcall(abi.encodeWithSignature("log(string)", Advice.on(bytes4(reason))));
            assert(printed);
        }
        assembly ("memory-safe") {
            revert(add(reason, 32), mload(reason))
        }
    }

    function _changesAccessList() private pure returns (bool) {
        return
            msg.sig == MockAccessList.addToAccessList.selector ||
            msg.sig == MockAccessList.removeFromAccessList.selector;
    }

    function _makesHandles() private pure returns (bool) {
        return
            msg.sig == ITasks.createTask.selector ||
            msg.sig == MockInputs.batchVerifyInputs.selector ||
            msg.sig == MockInputs.verifyInput.selector ||
            msg.sig == MockTaskManager.createRandomTask.selector;
    }
}
