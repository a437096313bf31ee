// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../../lib/Addresses.sol";
import {Handle} from "../../lib/Handle.sol";
import {COFHE_VM, ICoFheVm} from "../ICoFheVm.sol";
import {CoFheEncryption} from "./CoFheEncryption.sol";
import {CoFheInstaller} from "./CoFheInstaller.sol";
import {CoFheReaders} from "./CoFheReaders.sol";
import {CoFheSigning} from "./CoFheSigning.sol";
import {CoFheValues} from "./CoFheValues.sol";

/// @notice What the tests that cofhe-check writes are made of.
/// @dev It is a library, and needs neither forge-std nor FHE.sol, so that it fits into any project. Calls go by their
/// signatures, so that a test still compiles when the cure has changed a function.
library Witness {
    uint8 internal constant EBOOL = 0;
    uint8 internal constant EUINT8 = 2;
    uint8 internal constant EUINT16 = 3;
    uint8 internal constant EUINT32 = 4;
    uint8 internal constant EUINT64 = 5;
    uint8 internal constant EUINT128 = 6;
    uint8 internal constant EADDRESS = 7;
    uint8 internal constant EUINT256 = 8;

    bytes32 private constant EVENTS_SLOT = keccak256("hardhat-cofhe.WitnessEvents");
    bytes32 private constant TASK_CREATED = keccak256("TaskCreated(uint256,string,uint256,uint256,uint256)");

    /// @notice Puts the mocks in place. Call it in the test's constructor.
    function install() internal {
        CoFheInstaller.install();
    }

    /// @notice Runs a constructor at the address that it had for the checker, on which other calls may depend.
    function deploy(address sender, address at, bytes memory code, uint256 value) internal {
        COFHE_VM.etch(at, code);
        COFHE_VM.setNonceUnsafe(at, 1);
        COFHE_VM.etch(at, send(sender, at, "", value));
    }

    function deploy(address sender, address at, bytes memory code) internal {
        deploy(sender, at, code, 0);
    }

    /// @notice A call that must succeed.
    function send(address sender, address to, bytes memory data, uint256 value) internal returns (bytes memory) {
        (bool ok, bytes memory answer) = attempt(sender, to, data, value);
        if (ok) return answer;
        assembly ("memory-safe") {
            revert(add(answer, 32), mload(answer))
        }
    }

    function send(address sender, address to, bytes memory data) internal {
        send(sender, to, data, 0);
    }

    /// @notice Makes a call, and tells whether it has reverted.
    function isRefused(address sender, address to, bytes memory data, uint256 value) internal returns (bool) {
        (bool ok, ) = attempt(sender, to, data, value);
        return !ok;
    }

    function isRefused(address sender, address to, bytes memory data) internal returns (bool) {
        return isRefused(sender, to, data, 0);
    }

    /// @notice Makes a call, and tells whether it has tripped an `assert`.
    function panics(address sender, address to, bytes memory data, uint256 value) internal returns (bool) {
        (bool ok, bytes memory answer) = attempt(sender, to, data, value);
        return !ok && keccak256(answer) == keccak256(abi.encodeWithSignature("Panic(uint256)", 1));
    }

    function panics(address sender, address to, bytes memory data) internal returns (bool) {
        return panics(sender, to, data, 0);
    }

    function attempt(
        address sender,
        address to,
        bytes memory data,
        uint256 value
    ) internal returns (bool, bytes memory) {
        // An inherited setUp may have left one on.
        COFHE_VM.stopPrank();
        COFHE_VM.prank(sender);
        // solhint-disable-next-line avoid-low-level-calls
        return to.call{value: value}(data);
    }

    function setClock(uint256 timestamp, uint256 blockNumber) internal {
        COFHE_VM.warp(timestamp);
        COFHE_VM.roll(blockNumber);
    }

    function setChainId(uint256 chainId) internal {
        COFHE_VM.chainId(chainId);
    }

    function giveEther(address account, uint256 amount) internal {
        COFHE_VM.deal(account, account.balance + amount);
    }

    /// @notice A fresh handle for an input.
    function encrypt(uint8 utype, uint256 value) internal returns (bytes32) {
        return bytes32(CoFheEncryption.newHandle(utype, value, 0));
    }

    /// @notice An `InE…` struct.
    function input(uint8 utype, uint256 value, address user) internal returns (CoFheEncryption.Input memory) {
        bytes32 handle = encrypt(utype, value);
        return CoFheEncryption.Input(uint256(handle), 0, utype, signature(handle, user));
    }

    /// @notice The same, signed for one contract.
    function input(
        uint8 utype,
        uint256 value,
        address user,
        address consumer
    ) internal returns (CoFheEncryption.Input memory) {
        bytes32 handle = encrypt(utype, value);
        return CoFheEncryption.Input(uint256(handle), 0, utype, proof(abi.encode(handle), user, consumer));
    }

    function signature(bytes32 handle, address user) internal view returns (bytes memory) {
        return CoFheSigning.input(uint256(handle), _typeOf(handle), 0, user);
    }

    /// @param handles One after the other, as `abi.encode` gives them.
    function proof(bytes memory handles, address user, address consumer) internal view returns (bytes memory) {
        bytes32[] memory items = new bytes32[](handles.length / 32);
        for (uint256 i = 0; i < items.length; ++i) {
            bytes32 handle = _wordAt(handles, i);
            items[i] = CoFheSigning.batchItem(uint256(handle), _typeOf(handle), 0, user, consumer);
        }
        return CoFheSigning.batch(items);
    }

    /// @notice The network's signature of a handle's true value.
    function signDecryption(bytes32 handle) internal view returns (bytes memory) {
        return CoFheSigning.result(uint256(handle), valueOf(handle));
    }

    function setValue(bytes32 handle, uint256 value) internal {
        CoFheValues.write(uint256(handle), value);
    }

    function makePublic(bytes32 handle) internal {
        COFHE_VM.store(TASK_MANAGER, CoFheReaders.publicGrantSlot(uint256(handle)), bytes32(uint256(1)));
    }

    function valueOf(bytes32 handle) internal view returns (uint256) {
        return CoFheValues.read(uint256(handle));
    }

    function mayRead(bytes32 handle, address account) internal view returns (bool) {
        return CoFheReaders.isAllowed(uint256(handle), account);
    }

    /// @notice One word of a view's result.
    function get(address from, bytes memory data, uint256 index) internal view returns (bytes32) {
        (bool ok, bytes memory answer) = from.staticcall(data);
        require(ok && answer.length >= 32 * (index + 1), "Witness: a view that this test reads is gone, or reverts");
        return _wordAt(answer, index);
    }

    function get(address from, bytes memory data) internal view returns (bytes32) {
        return get(from, data, 0);
    }

    function load(address from, uint256 slot) internal view returns (bytes32) {
        return COFHE_VM.load(from, bytes32(slot));
    }

    function etch(address at, bytes memory code) internal {
        COFHE_VM.etch(at, code);
    }

    function store(address to, uint256 slot, uint256 word) internal {
        COFHE_VM.store(to, bytes32(slot), bytes32(word));
    }

    /// @notice The slot of a mapping's entry, or with no key that of a list's first element.
    function entry(uint256 slot, bytes memory key) internal pure returns (uint256) {
        return uint256(keccak256(abi.encodePacked(key, slot)));
    }

    /// @notice How many events there have been. The first call starts to keep them.
    function eventCount() internal returns (uint256) {
        ICoFheVm.Log[] storage kept = _events();
        ICoFheVm.Log[] memory logs = COFHE_VM.getRecordedLogs();
        for (uint256 i = 0; i < logs.length; ++i) kept.push(logs[i]);
        COFHE_VM.recordLogs();
        return kept.length;
    }

    /// @param back 1 for the latest such event.
    /// @param place Of the argument among the topics, and then among the words of the data.
    function eventArgument(
        address emitter,
        string memory name,
        uint256 back,
        uint256 place
    ) internal returns (bytes32) {
        for (uint256 i = eventCount(); i > 0; --i) {
            ICoFheVm.Log storage log = _events()[i - 1];
            if (!_isEvent(log, emitter, keccak256(bytes(name))) || --back > 0) continue;
            return place < log.topics.length ? log.topics[place] : _wordAt(log.data, place - log.topics.length);
        }
        revert(string.concat("Witness: the contract no longer emits ", name));
    }

    /// @param since The `eventCount` before the call that ran it.
    /// @param place 0 for its result, and 2 for its first operand.
    function operation(uint256 since, string memory name, uint256 index, uint256 place) internal returns (bytes32) {
        for (uint256 end = eventCount(); since < end; ++since) {
            ICoFheVm.Log storage log = _events()[since];
            if (!_isEvent(log, TASK_MANAGER, TASK_CREATED) || _wordAt(log.data, 6) != bytes32(bytes(name))) continue;
            if (index == 0) return _wordAt(log.data, place);
            --index;
        }
        revert(string.concat("Witness: the call no longer runs the operation ", name));
    }

    function _isEvent(ICoFheVm.Log storage log, address emitter, bytes32 topic) private view returns (bool) {
        return log.emitter == emitter && log.topics.length > 0 && log.topics[0] == topic;
    }

    function _typeOf(bytes32 handle) private pure returns (uint8) {
        return uint8(Handle.wrap(uint256(handle)).utype());
    }

    function _wordAt(bytes memory data, uint256 index) private pure returns (bytes32 word) {
        assembly ("memory-safe") {
            word := mload(add(data, shl(5, add(index, 1))))
        }
    }

    function _events() private pure returns (ICoFheVm.Log[] storage events) {
        bytes32 slot = EVENTS_SLOT;
        assembly ("memory-safe") {
            events.slot := slot
        }
    }
}
