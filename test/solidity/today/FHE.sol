// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// A small library with the types of cofhe-contracts 0.2 and later, and the same calls to the task manager. Like 1.0,
// it asks the address book each time.

type ebool is bytes32;
type euint8 is bytes32;
type euint16 is bytes32;
type euint32 is bytes32;
type euint64 is bytes32;
type euint128 is bytes32;
type eaddress is bytes32;
type externalEbool is bytes32;
type externalEuint32 is bytes32;
type externalEuint64 is bytes32;
type externalEaddress is bytes32;
type sharedEuint32 is bytes32;

struct UnsignedEncryptedInput {
    uint256 ctHash;
    uint8 securityZone;
    uint8 utype;
}

interface ICoFHEAddressBook {
    function getTm(uint256 id) external view returns (ITodaysTaskManager);
}

interface ITodaysTaskManager {
    function createTask(uint8, uint8, uint256[] memory, uint256[] memory) external returns (uint256);
    function batchVerifyInputs(
        UnsignedEncryptedInput[] memory,
        address,
        bytes memory
    ) external returns (bytes32[] memory);
    function createRandomTask(uint8, uint256, int32) external returns (uint256);
    function isAllowed(uint256 ctHash, address account) external view returns (bool);
    function publishDecryptResult(uint256 ctHash, uint256 result, bytes memory signature) external;
    function verifyDecryptResult(uint256 ctHash, uint256 result, bytes memory signature) external view returns (bool);
    function allow(uint256 ctHash, address account) external;
    function allowGlobal(uint256 ctHash) external;
    function shareCtHash(uint256 ctHash, address receiver) external;
    function receiveCtHash(uint256 ctHash, address expectedSharer) external;
    function addToAccessList(address[] memory accounts) external;
    function removeFromAccessList(address[] memory accounts) external;
}

library Impl {
    function taskManager() internal view returns (ITodaysTaskManager) {
        return ICoFHEAddressBook(0xC0F4e00E531a2B086492Ae3DCC1515038307196b).getTm(1);
    }

    function verifyBatchInputs(
        UnsignedEncryptedInput[] memory inputs,
        bytes memory proof
    ) internal returns (bytes32[] memory) {
        return taskManager().batchVerifyInputs(inputs, msg.sender, proof);
    }

    function constantOf(uint8 utype, uint256 value) internal returns (bytes32) {
        uint256[] memory extras = new uint256[](3);
        (extras[0], extras[1]) = (value, utype);
        return bytes32(taskManager().createTask(utype, 26, new uint256[](0), extras));
    }

    /// @param unset What stands for an operand that was never set.
    function binary(uint8 utype, uint8 op, bytes32 a, bytes32 b, uint256 unset) internal returns (bytes32) {
        uint256[] memory operands = new uint256[](2);
        operands[0] = uint256(a == 0 ? constantOf(utype, unset) : a);
        operands[1] = uint256(b == 0 ? constantOf(utype, unset) : b);
        return bytes32(taskManager().createTask(utype, op, operands, new uint256[](0)));
    }

    function onWords(uint8 op, euint32 a, euint32 b) internal returns (bytes32) {
        return binary(4, op, euint32.unwrap(a), euint32.unwrap(b), 0);
    }

    function verifyOne(bytes32 hash, uint8 utype, bytes memory proof) internal returns (bytes32) {
        UnsignedEncryptedInput[] memory inputs = new UnsignedEncryptedInput[](1);
        inputs[0] = UnsignedEncryptedInput(uint256(hash), 0, utype);
        return verifyBatchInputs(inputs, proof)[0];
    }
}

library FHE {
    function addToAccessList(address[] memory accounts) internal {
        Impl.taskManager().addToAccessList(accounts);
    }

    function removeFromAccessList(address[] memory accounts) internal {
        Impl.taskManager().removeFromAccessList(accounts);
    }

    function asEuint32(uint256 value) internal returns (euint32) {
        return euint32.wrap(Impl.constantOf(4, value));
    }

    function asEbool(bool value) internal returns (ebool) {
        return ebool.wrap(Impl.constantOf(0, value ? 1 : 0));
    }

    function asEbool(externalEbool value, bytes memory proof) internal returns (ebool) {
        return ebool.wrap(Impl.verifyOne(externalEbool.unwrap(value), 0, proof));
    }

    function asEuint32(externalEuint32 value, bytes memory proof) internal returns (euint32) {
        return euint32.wrap(Impl.verifyOne(externalEuint32.unwrap(value), 4, proof));
    }

    function asEuint64(externalEuint64 value, bytes memory proof) internal returns (euint64) {
        return euint64.wrap(Impl.verifyOne(externalEuint64.unwrap(value), 5, proof));
    }

    function asEuint32s(
        externalEuint32[] memory values,
        bytes memory proof
    ) internal returns (euint32[] memory results) {
        UnsignedEncryptedInput[] memory inputs = new UnsignedEncryptedInput[](values.length);
        for (uint256 i = 0; i < values.length; ++i)
            inputs[i] = UnsignedEncryptedInput(uint256(externalEuint32.unwrap(values[i])), 0, 4);
        bytes32[] memory handles = Impl.verifyBatchInputs(inputs, proof);
        results = new euint32[](handles.length);
        for (uint256 i = 0; i < handles.length; ++i) results[i] = euint32.wrap(handles[i]);
    }

    function add(euint32 a, euint32 b) internal returns (euint32) {
        return euint32.wrap(Impl.onWords(8, a, b));
    }

    function sub(euint32 a, euint32 b) internal returns (euint32) {
        return euint32.wrap(Impl.onWords(7, a, b));
    }

    function rem(euint32 a, euint32 b) internal returns (euint32) {
        return euint32.wrap(Impl.onWords(14, a, b));
    }

    function shr(euint32 a, euint32 b) internal returns (euint32) {
        return euint32.wrap(Impl.onWords(17, a, b));
    }

    function gte(euint32 a, euint32 b) internal returns (ebool) {
        return ebool.wrap(Impl.onWords(18, a, b));
    }

    function or(ebool a, ebool b) internal returns (ebool) {
        return ebool.wrap(Impl.binary(0, 11, ebool.unwrap(a), ebool.unwrap(b), 1));
    }

    function select(ebool condition, euint32 a, euint32 b) internal returns (euint32) {
        uint256[] memory operands = new uint256[](3);
        operands[0] = uint256(ebool.unwrap(condition));
        (operands[1], operands[2]) = (uint256(euint32.unwrap(a)), uint256(euint32.unwrap(b)));
        return euint32.wrap(bytes32(Impl.taskManager().createTask(4, 4, operands, new uint256[](0))));
    }

    function randomEuint32() internal returns (euint32) {
        return euint32.wrap(bytes32(Impl.taskManager().createRandomTask(4, 0, 0)));
    }

    function isAllowed(euint32 value, address account) internal view returns (bool) {
        return Impl.taskManager().isAllowed(uint256(euint32.unwrap(value)), account);
    }

    function publishDecryptResult(euint32 handle, uint32 value, bytes memory signature) internal {
        Impl.taskManager().publishDecryptResult(uint256(euint32.unwrap(handle)), value, signature);
    }

    function verifyDecryptResult(euint32 handle, uint32 value, bytes memory signature) internal view returns (bool) {
        return Impl.taskManager().verifyDecryptResult(uint256(euint32.unwrap(handle)), value, signature);
    }

    function allow(euint32 value, address account) internal {
        Impl.taskManager().allow(uint256(euint32.unwrap(value)), account);
    }

    function allowThis(ebool value) internal {
        Impl.taskManager().allow(uint256(ebool.unwrap(value)), address(this));
    }

    function allowThis(euint32 value) internal {
        Impl.taskManager().allow(uint256(euint32.unwrap(value)), address(this));
    }

    function allowSender(euint32 value) internal {
        Impl.taskManager().allow(uint256(euint32.unwrap(value)), msg.sender);
    }

    function allowPublic(euint32 value) internal {
        Impl.taskManager().allowGlobal(uint256(euint32.unwrap(value)));
    }

    function shareEuint32(euint32 value, address receiver) internal returns (sharedEuint32) {
        Impl.taskManager().shareCtHash(uint256(euint32.unwrap(value)), receiver);
        return sharedEuint32.wrap(euint32.unwrap(value));
    }

    function receiveEuint32Param(sharedEuint32 shared) internal returns (euint32) {
        return receiveEuint32FromCall(shared, msg.sender);
    }

    function receiveEuint32FromCall(sharedEuint32 shared, address callee) internal returns (euint32) {
        Impl.taskManager().receiveCtHash(uint256(sharedEuint32.unwrap(shared)), callee);
        return euint32.wrap(sharedEuint32.unwrap(shared));
    }
}
