// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Decryptions} from "../lib/Decryptions.sol";
import {ACLNotAllowed, DecryptionResultNotReady, InputNotInMockStorage} from "../lib/Errors.sol";
import {Handle} from "../lib/Handle.sol";
import {Op} from "../lib/Op.sol";
import {Plaintexts} from "../lib/Plaintexts.sol";
import {REPLAY_PROBE_SLOT} from "../lib/Slots.sol";
import {ITasks, MockTaskManager} from "../network/MockTaskManager.sol";
import {MockGrants} from "../network/task-manager/MockGrants.sol";
import {MockInputs} from "../network/task-manager/MockInputs.sol";

/// @notice Reports what a revert erases: who called a mock, with what, and where the handle came from.
/// @dev It is never installed. To explain a failure, the plugin repeats the call with an eth_call state
/// override that puts this code at each mock's address and the mock's code at `address ^ MOVED`.
contract ReplayProbe {
    /// @dev Set by the override, to stop a replay when `account` (zero: anyone) gains access to `handle`.
    struct Watch {
        uint256 handle;
        address account;
    }

    struct Subject {
        uint256 handle;
        bool known;
        uint256 value;
        // Set if this transaction made the handle.
        address maker;
        uint8 op;
        bool decryptionRequested;
        uint256 secondsLeft;
        // The last share of the handle in this transaction, and whether the failing caller has claimed one.
        address sharer;
        address receiver;
        bool claimed;
    }

    /// @dev What the probe notes of a handle, in transient storage.
    enum Note {
        Made,
        Sharer,
        Receiver,
        Claimed
    }

    uint160 private constant MOVED = 0xc0f4e << 140;
    uint256 private constant INPUT = 1;

    /// @dev Ample for a call that only writes a transient slot.
    uint256 private constant WRITE_TEST_GAS = 5_000;

    error MockFailed(address caller, bytes input, bytes reason, Subject subject);
    error WroteInView(address caller, bytes input);
    error AccessGained(address caller);

    // solhint-disable-next-line no-complex-fallback
    fallback(bytes calldata input) external returns (bytes memory) {
        if (input.length == 0) return _testWrite();
        (bool ok, bytes memory output) = address(uint160(address(this)) ^ MOVED).delegatecall(input);
        if (ok) {
            _observe(input, output);
            return output;
        }
        if (output.length == 0 && _isStatic()) revert WroteInView(msg.sender, input);
        if (bytes4(output) != MockFailed.selector) {
            revert MockFailed(
                msg.sender,
                input,
                output,
                _describe(_firstArgument(_namesHandle(output) ? output : input))
            );
        }
        assembly ("memory-safe") {
            revert(add(output, 32), mload(output))
        }
    }

    function _observe(bytes calldata input, bytes memory output) private {
        bytes4 selector = bytes4(input);
        if (selector == ITasks.createTask.selector) {
            _made(uint256(bytes32(output)), uint256(bytes32(input[36:68])));
        } else if (selector == MockTaskManager.createRandomTask.selector) {
            _made(uint256(bytes32(output)), Op.RANDOM);
        } else if (selector == MockInputs.verifyInput.selector) {
            _made(uint256(bytes32(output)), INPUT);
        } else if (selector == MockInputs.batchVerifyInputs.selector) {
            uint256[] memory handles = abi.decode(output, (uint256[]));
            for (uint256 i = 0; i < handles.length; ++i) _made(handles[i], INPUT);
        } else if (input.length == 68) {
            _observeGrant(selector, uint256(bytes32(input[4:36])), address(bytes20(input[48:68])));
        }
    }

    function _observeGrant(bytes4 selector, uint256 handle, address account) private {
        if (selector == MockGrants.allowTransient.selector) _gained(handle, account);
        else if (selector == MockGrants.receiveCtHash.selector) _write(Note.Claimed, handle ^ uint160(msg.sender), 1);
        else if (selector == MockGrants.shareCtHash.selector) {
            _write(Note.Sharer, handle, uint160(msg.sender));
            _write(Note.Receiver, handle, uint160(account));
            _gained(handle, account);
        }
    }

    function _made(uint256 handle, uint256 op) private {
        _write(Note.Made, handle, (uint256(uint160(msg.sender)) << 8) | op);
        _gained(handle, msg.sender);
    }

    /// @dev Only a static call fails at this.
    function _isStatic() private returns (bool) {
        (bool wrote, ) = address(this).delegatecall{gas: WRITE_TEST_GAS}("");
        return !wrote;
    }

    function _testWrite() private returns (bytes memory) {
        _write(Note.Made, 0, 0);
        return "";
    }

    function _write(Note note, uint256 key, uint256 value) private {
        bytes32 slot = keccak256(abi.encode(REPLAY_PROBE_SLOT, note, key));
        assembly ("memory-safe") {
            tstore(slot, value)
        }
    }

    function _read(Note note, uint256 key) private view returns (uint256 value) {
        bytes32 slot = keccak256(abi.encode(REPLAY_PROBE_SLOT, note, key));
        assembly ("memory-safe") {
            value := tload(slot)
        }
    }

    function _gained(uint256 handle, address account) private view {
        Watch storage watch;
        assembly ("memory-safe") {
            watch.slot := REPLAY_PROBE_SLOT
        }
        if (handle != watch.handle) return;
        if (watch.account == address(0) || watch.account == account) revert AccessGained(msg.sender);
    }

    function _describe(uint256 handle) private view returns (Subject memory subject) {
        uint256 made = _read(Note.Made, handle);
        (subject.handle, subject.maker, subject.op) = (handle, address(uint160(made >> 8)), uint8(made));
        (subject.known, subject.value) = Plaintexts.find(Handle.wrap(handle));
        Decryptions.Result storage decryption = Decryptions.find(Handle.wrap(handle));
        subject.decryptionRequested = decryption.exists;
        if (decryption.readyAt > block.timestamp) subject.secondsLeft = decryption.readyAt - block.timestamp;
        subject.sharer = address(uint160(_read(Note.Sharer, handle)));
        subject.receiver = address(uint160(_read(Note.Receiver, handle)));
        subject.claimed = _read(Note.Claimed, handle ^ uint160(msg.sender)) != 0;
    }

    /// @dev For the other errors, the handle at fault is the call's own first argument, if there is one.
    function _namesHandle(bytes memory reason) private pure returns (bool) {
        bytes4 selector = bytes4(reason);
        return
            selector == ACLNotAllowed.selector ||
            selector == DecryptionResultNotReady.selector ||
            selector == InputNotInMockStorage.selector;
    }

    function _firstArgument(bytes memory data) private pure returns (uint256 word) {
        if (data.length < 36) return 0;
        assembly ("memory-safe") {
            word := mload(add(data, 36))
        }
    }
}
