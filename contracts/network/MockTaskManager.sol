// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {LogLines} from "../diagnosis/LogLines.sol";
import {AccessList} from "../lib/AccessList.sol";
import {Arithmetic} from "../lib/Arithmetic.sol";
import {UnknownFunction} from "../lib/Errors.sol";
import {Handle, Handles} from "../lib/Handle.sol";
import {NetworkGas} from "../lib/NetworkGas.sol";
import {Op} from "../lib/Op.sol";
import {Operands} from "../lib/Operands.sol";
import {Settings} from "../lib/Settings.sol";
import {TaskRules} from "../lib/TaskRules.sol";
import {Tasks} from "../lib/Tasks.sol";
import {MockAccessList} from "./task-manager/MockAccessList.sol";
import {MockGrants} from "./task-manager/MockGrants.sol";
import {MockInputs} from "./task-manager/MockInputs.sol";
import {MockResults} from "./task-manager/MockResults.sol";

/// @notice The part of the task manager's ABI that its fallback function serves.
interface ITasks {
    function createTask(
        uint8 returnType,
        uint8 funcId,
        uint256[] calldata encryptedHashes,
        uint256[] calldata extraInputs
    ) external returns (uint256);
}

/// @notice What FHE.sol calls. It gives the network's handles, events and errors, and computes at once,
/// on plain values, what the network computes later on ciphertexts.
/// @dev It declares its own ABI, so that one build serves every release of cofhe-contracts.
contract MockTaskManager is MockAccessList, MockGrants, MockInputs, MockResults {
    uint256 private constant TOP_BIT = 1 << 255;

    event TaskCreated(uint256 ctHash, string operation, uint256 input1, uint256 input2, uint256 input3);

    /// @notice `ITasks.createTask`. As a function, decoding its arguments would take as many steps as its work.
    // solhint-disable-next-line no-complex-fallback, payable-fallback
    fallback() external {
        if (msg.sig != ITasks.createTask.selector) revert UnknownFunction(msg.sig);
        Tasks.reserveMemory();
        uint256 start = gasleft();
        uint256 settings = Settings.firstSlot();

        // The network pays for finding the operands' grants too, so that does not count towards the price.
        // Amounts of gas cannot overflow.
        unchecked {
            start -= gasleft();
            (uint256 x, uint256 y, uint256 z) = Operands.ofUsualCall(settings & Settings.FURTHER_RULES);
            if (x & y & z < TOP_BIT) (x, y, z) = Operands.ofAnyCall();
            else (x, y) = (x ^ TOP_BIT, y ^ TOP_BIT);
            start += gasleft();

            uint256 op;
            assembly {
                op := calldataload(0x24)
            }
            Handle result = Tasks.handleOf(op);
            (uint256 value, bytes32 name) = Arithmetic.compute(op, x, y, z);
            uint256 novelty = Tasks.record(result, value, name);
            if (settings & Settings.LOG_OPS != 0) _log(op, result);
            // A new result has cost more than its price, unless it is the first to reach the network's contracts.
            bool isFirst = NetworkGas.isFirstUse(NetworkGas.Reach.AclAndConfig);
            if (isFirst || novelty != Tasks.NEW) _charge(start, NetworkGas.ofOperation(op), novelty, isFirst);
            assembly {
                mstore(0, result)
                return(0, 32)
            }
        }
    }

    /// @param seed Zero asks for a fresh one. The same seed and caller give the same handle and value.
    function createRandomTask(uint8 returnType, uint256 seed, int32 securityZone) external returns (uint256) {
        uint256 start = gasleft();
        Tasks.reserveMemory();
        Settings.requireEnabled();
        AccessList.requireListed();
        TaskRules.requireType(returnType);
        Settings.requireZone(securityZone);
        uint256 price = NetworkGas.RANDOM;
        if (seed == 0) {
            uint256 beforeSeed = gasleft();
            seed = _freshSeed(securityZone);
            price += beforeSeed - gasleft();
        }

        uint256 caller = uint160(msg.sender);
        uint256 hash = uint256(keccak256(abi.encodePacked(seed, caller, uint8(Op.RANDOM))));
        Handle result = Handles.pack(hash, returnType, uint8(int8(securityZone)));
        (uint256 value, bytes32 name) = Arithmetic.compute(Op.RANDOM, uint256(keccak256(abi.encode(result))), 0, 0);
        Tasks.layOut(seed, uint32(securityZone), caller);
        uint256 novelty = Tasks.record(result, value, name);
        if (Settings.load().logOps) _log(Op.RANDOM, result);
        _charge(start, price, novelty, NetworkGas.isFirstUse(NetworkGas.Reach.AclAndConfig));
        return result.raw();
    }

    function _charge(uint256 start, uint256 price, uint256 novelty, bool isFirst) private view {
        if (novelty == Tasks.MADE_JUST_NOW) price -= NetworkGas.REPEAT_DISCOUNT;
        if (isFirst) price += NetworkGas.coldCost(NetworkGas.Reach.AclAndConfig);
        NetworkGas.burnUpTo(start, price);
    }

    function _log(uint256 op, Handle result) private view {
        (uint256 a, uint256 b, uint256 c) = Tasks.inputs();
        LogLines.operation(op, result, a, b, c);
    }

    function _freshSeed(int32 zone) private returns (uint256) {
        bytes32 previousBlock = block.number == 0 ? bytes32(0) : blockhash(block.number - 1);
        uint256 draw = Settings.load().randomDraws++;
        return uint256(keccak256(abi.encodePacked(previousBlock, block.timestamp, draw, block.chainid, zone)));
    }
}
