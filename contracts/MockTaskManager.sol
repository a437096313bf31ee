// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACL} from "./ACL.sol";
import {ACL_ADDRESS} from "./lib/Addresses.sol";
import {SenderNotAllowed} from "./lib/Errors.sol";
import {Grants} from "./lib/Grants.sol";
import {FheType, Handle, Handles} from "./lib/Handle.sol";
import {LogLines} from "./lib/LogLines.sol";
import {NetworkGas} from "./lib/NetworkGas.sol";
import {Op} from "./lib/Op.sol";
import {Permission} from "./lib/Permission.sol";
import {Plaintexts} from "./lib/Plaintexts.sol";
import {QuickTasks} from "./lib/QuickTasks.sol";
import {Settings} from "./lib/Settings.sol";
import {EncryptedInput, Signatures} from "./lib/Signatures.sol";
import {TaskRules} from "./lib/TaskRules.sol";
import {Tasks} from "./lib/Tasks.sol";
import {MockControls} from "./MockControls.sol";
import {MockResults} from "./MockResults.sol";

/// @notice What FHE.sol calls. It gives the network's handles, events and errors, and computes at once,
/// on plain values, what the network computes later on ciphertexts.
/// @dev It declares its own ABI, so that one build serves every release of cofhe-contracts.
contract MockTaskManager is MockControls, MockResults {
    event TaskCreated(uint256 ctHash, string operation, uint256 input1, uint256 input2, uint256 input3);

    function createTask(
        uint8 returnType,
        uint8 funcId,
        uint256[] calldata encryptedHashes,
        uint256[] calldata extraInputs
    ) external returns (uint256) {
        uint256 start = gasleft();
        (Handle result, uint256 lookupGas) = QuickTasks.attempt(returnType, funcId, encryptedHashes, extraInputs);
        if (result.raw() == 0) {
            TaskRules.check(returnType, funcId, encryptedHashes, extraInputs);
            (uint256 a, uint256 b, uint256 c) = Tasks.inputsOf(encryptedHashes, extraInputs);
            (Handle computed, uint256 value, uint256 furtherLookups) = Tasks.compute(returnType, funcId, a, b, c);
            _record(funcId, computed, value, a, b, c);
            (result, lookupGas) = (computed, lookupGas + furtherLookups);
        }
        // Amounts of gas cannot overflow.
        unchecked {
            return _handOver(result, start, NetworkGas.ofOperation(funcId) + lookupGas);
        }
    }

    /// @param seed Zero asks for a fresh one. The same seed and caller give the same handle and value.
    function createRandomTask(uint8 returnType, uint256 seed, int32 securityZone) external returns (uint256) {
        uint256 start = gasleft();
        FheType.requireValid(returnType);
        Settings.requireZone(securityZone);
        uint256 price = NetworkGas.RANDOM;
        if (seed == 0) {
            uint256 beforeSeed = gasleft();
            seed = _freshSeed(securityZone);
            price += beforeSeed - gasleft();
        }

        uint256 caller = uint160(msg.sender);
        Handle result = Handles.pack(Tasks.hash(Op.RANDOM, 2, seed, caller, 0), returnType, uint8(int8(securityZone)));
        _record(Op.RANDOM, result, uint256(keccak256(abi.encode(result))), seed, uint32(securityZone), caller);
        return _handOver(result, start, price);
    }

    function verifyInput(EncryptedInput calldata input, address sender) external returns (uint256) {
        uint256 start = gasleft();
        Settings.Layout storage settings = Settings.load();
        address verifier = settings.verifierSigner;
        if (verifier != address(0)) {
            Settings.requireZone(int32(uint32(input.securityZone)));
            Signatures.requireInput(input, sender, verifier);
        }

        Handle handle = Handles.pack(input.ctHash, input.utype & 0x7f, input.securityZone);
        if (settings.logOps) LogLines.input(handle);
        return _handOver(handle, start, NetworkGas.VERIFY_INPUT);
    }

    function allow(uint256 ctHash, address account) external {
        Handle handle = _grantable(ctHash);
        Grants.persist(handle, account);
        if (Settings.load().logOps) LogLines.grant(account == msg.sender ? "allowThis" : "allow", handle, account);
        _chargeGrant();
    }

    function allowTransient(uint256 ctHash, address account) external {
        Handle handle = _grantable(ctHash);
        Grants.grantTransient(handle, account);
        if (Settings.load().logOps) LogLines.grant("allowTransient", handle, account);
        _chargeGrant();
    }

    function allowGlobal(uint256 ctHash) external {
        Handle handle = _grantable(ctHash);
        Grants.makeGlobal(handle);
        if (Settings.load().logOps) LogLines.mention("allowGlobal", handle);
        _chargeGrant();
    }

    function isAllowed(uint256 ctHash, address account) external view returns (bool allowed) {
        allowed = Grants.isAllowed(Handle.wrap(ctHash), account);
        _chargeGrantRead();
    }

    function isPubliclyAllowed(uint256 ctHash) external view returns (bool allowed) {
        uint256 start = gasleft();
        Handle handle = Handle.wrap(ctHash);
        allowed = Grants.isGlobal(handle);
        // The network has read this slot already if the transaction made the handle.
        if (Grants.isTransient(handle, msg.sender))
            NetworkGas.topUp(start, NetworkGas.READ_WARM_GRANT, NetworkGas.Reach.Acl);
        else _chargeGrantRead();
    }

    function isAllowedWithPermission(Permission calldata permission, uint256 handle) external view returns (bool) {
        return ACL(ACL_ADDRESS).isAllowedWithPermission(permission, handle);
    }

    function _record(uint256 op, Handle result, uint256 value, uint256 a, uint256 b, uint256 c) private {
        Plaintexts.set(result, value & FheType.maxValue(result.utype()));
        (bytes32 name, uint256 nameLength) = Op.shortName(op);
        bytes32 topic = TaskCreated.selector;
        // `emit TaskCreated(result, name, a, b, c)`, less the string that Solidity would build and copy. An operation
        // with a new result costs more than on the network already, so all gas saved here brings the two closer.
        assembly ("memory-safe") {
            let data := mload(0x40)
            mstore(data, result)
            mstore(add(data, 0x20), 0xa0)
            mstore(add(data, 0x40), a)
            mstore(add(data, 0x60), b)
            mstore(add(data, 0x80), c)
            mstore(add(data, 0xa0), nameLength)
            mstore(add(data, 0xc0), name)
            log1(data, 0xe0, topic)
        }
        if (Settings.load().logOps) LogLines.operation(op, result, a, b, c);
    }

    /// @dev Lets the caller use a new handle for this transaction, and charges the network's price.
    function _handOver(Handle handle, uint256 start, uint256 price) private returns (uint256) {
        // Every price is above the discount, and amounts of gas cannot overflow.
        unchecked {
            if (Grants.isTransient(handle, msg.sender)) price -= NetworkGas.REPEAT_DISCOUNT;
            else Grants.grantTransient(handle, msg.sender);
            NetworkGas.topUp(start, price, NetworkGas.Reach.AclAndConfig);
        }
        return handle.raw();
    }

    function _freshSeed(int32 zone) private returns (uint256) {
        bytes32 previousBlock = block.number == 0 ? bytes32(0) : blockhash(block.number - 1);
        uint256 draw = Settings.load().randomDraws++;
        return uint256(keccak256(abi.encodePacked(previousBlock, block.timestamp, draw, block.chainid, zone)));
    }

    function _chargeGrant() private view {
        NetworkGas.surcharge(NetworkGas.GRANT, NetworkGas.Reach.Acl);
    }

    function _chargeGrantRead() private view {
        NetworkGas.surcharge(NetworkGas.READ_GRANT, NetworkGas.Reach.Acl);
    }

    function _grantable(uint256 ctHash) private view returns (Handle handle) {
        handle = Handle.wrap(ctHash);
        if (!Grants.isAllowed(handle, msg.sender)) revert SenderNotAllowed(msg.sender);
    }
}
