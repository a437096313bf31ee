// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Decryptions} from "./lib/Decryptions.sol";
import {SenderNotAllowed} from "./lib/Errors.sol";
import {Handle} from "./lib/Handle.sol";
import {Op} from "./lib/Op.sol";
import {Plaintexts} from "./lib/Plaintexts.sol";
import {MockTaskManager} from "./MockTaskManager.sol";
import {REPLAY_PROBE_SLOT} from "./lib/Slots.sol";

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
    }

    uint160 private constant MOVED = 0xc0f4e << 140;
    uint256 private constant INPUT = 1;

    error MockFailed(address caller, bytes input, bytes reason, Subject subject);
    error AccessGained(address caller);

    // solhint-disable-next-line no-complex-fallback
    fallback(bytes calldata input) external returns (bytes memory) {
        (bool ok, bytes memory output) = address(uint160(address(this)) ^ MOVED).delegatecall(input);
        if (ok) {
            _observe(input, output);
            return output;
        }
        if (bytes4(output) != MockFailed.selector) {
            // That error alone does not carry its handle.
            uint256 handle = _firstArgument(bytes4(output) == SenderNotAllowed.selector ? input : output);
            revert MockFailed(msg.sender, input, output, _describe(handle));
        }
        assembly ("memory-safe") {
            revert(add(output, 32), mload(output))
        }
    }

    function _observe(bytes calldata input, bytes memory output) private {
        bytes4 selector = bytes4(input);
        if (selector == MockTaskManager.allowTransient.selector) {
            (uint256 lent, address borrower) = abi.decode(input[4:], (uint256, address));
            return _gained(lent, borrower);
        }

        uint256 op;
        if (selector == MockTaskManager.createTask.selector) op = uint256(bytes32(input[36:68]));
        else if (selector == MockTaskManager.createRandomTask.selector) op = Op.RANDOM;
        else if (selector == MockTaskManager.verifyInput.selector) op = INPUT;
        else return;

        uint256 handle = uint256(bytes32(output));
        assembly ("memory-safe") {
            tstore(handle, or(shl(8, caller()), op))
        }
        _gained(handle, msg.sender);
    }

    function _gained(uint256 handle, address account) private view {
        Watch storage watch;
        assembly ("memory-safe") {
            watch.slot := REPLAY_PROBE_SLOT
        }
        if (handle == watch.handle && (watch.account == address(0) || watch.account == account)) {
            revert AccessGained(msg.sender);
        }
    }

    function _describe(uint256 handle) private view returns (Subject memory subject) {
        uint256 made;
        assembly ("memory-safe") {
            made := tload(handle)
        }
        (subject.handle, subject.maker, subject.op) = (handle, address(uint160(made >> 8)), uint8(made));
        (subject.known, subject.value) = Plaintexts.find(Handle.wrap(handle));
        Decryptions.Result storage decryption = Decryptions.find(Handle.wrap(handle));
        subject.decryptionRequested = decryption.exists;
        if (decryption.readyAt > block.timestamp) subject.secondsLeft = decryption.readyAt - block.timestamp;
    }

    function _firstArgument(bytes memory data) private pure returns (uint256 word) {
        if (data.length < 36) return 0;
        assembly ("memory-safe") {
            word := mload(add(data, 36))
        }
    }
}
