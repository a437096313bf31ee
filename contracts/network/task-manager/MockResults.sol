// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {BeforeFork} from "../../lib/BeforeFork.sol";
import {Decryptions} from "../../lib/Decryptions.sol";
import {DecryptionResultNotReady, LengthMismatch} from "../../lib/Errors.sol";
import {Grants} from "../../lib/Grants.sol";
import {Handle} from "../../lib/Handle.sol";
import {LogLines} from "../../diagnosis/LogLines.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {Plaintexts} from "../../lib/Plaintexts.sol";
import {Settings} from "../../lib/Settings.sol";
import {Signatures} from "../../lib/Signatures.sol";

/// @notice The part of the task manager that brings plaintexts on chain.
abstract contract MockResults {
    event DecryptionResult(uint256 ctHash, uint256 result, address indexed requestor);

    /// @notice FHE.decrypt. The result can be read once the configured delay has passed.
    function createDecryptTask(uint256 ctHash, address /* requestor */) external {
        Settings.requireRetiredCalls("FHE.decrypt");
        Handle handle = Handle.wrap(ctHash);
        Grants.requireAllowed(handle);
        uint256 start = gasleft();
        Settings.requireEnabled();
        // A handle without a plaintext fails here, where the mistake is, and not at the later read.
        Plaintexts.get(handle);
        Decryptions.request(handle);
        if (Settings.load().logOps) LogLines.mention("decrypt", handle);
        NetworkGas.topUp(start, NetworkGas.REQUEST_DECRYPTION, NetworkGas.Reach.AclAndConfig);
    }

    function publishDecryptResult(uint256 ctHash, uint256 result, bytes calldata signature) external {
        Settings.requireEnabled();
        _publish(ctHash, result, signature);
        _chargePublishing(1);
    }

    function publishDecryptResultBatch(
        uint256[] calldata ctHashes,
        uint256[] calldata results,
        bytes[] calldata signatures
    ) external {
        Settings.requireEnabled();
        uint256 count = _batchSize(ctHashes, results, signatures);
        for (uint256 i = 0; i < count; ++i) _publish(ctHashes[i], results[i], signatures[i]);
        _chargePublishing(count);
    }

    /// @notice For `BeforeFork` alone, which calls it statically: asks the code that this contract displaced.
    // solhint-disable-next-line func-name-mixedcase
    function MOCK_displacedResult(uint256 ctHash) external returns (uint256 result, bool decrypted) {
        Settings.requireOwner(address(this));
        return BeforeFork.askDisplacedCode(ctHash);
    }

    function getDecryptResult(uint256 ctHash) external view returns (uint256) {
        (uint256 result, bool decrypted) = getDecryptResultSafe(ctHash);
        if (!decrypted) revert DecryptionResultNotReady(ctHash);
        return result;
    }

    function verifyDecryptResult(
        uint256 ctHash,
        uint256 result,
        bytes calldata signature
    ) external view returns (bool) {
        uint256 start = gasleft();
        Signatures.requireResult(Handle.wrap(ctHash), result, signature);
        _chargeChecking(start, 1);
        return true;
    }

    function verifyDecryptResultSafe(
        uint256 ctHash,
        uint256 result,
        bytes calldata signature
    ) external view returns (bool valid) {
        uint256 start = gasleft();
        address signer;
        (valid, signer) = Signatures.checkResult(Handle.wrap(ctHash), result, signature);
        // The network gives up on a malformed signature before the costly step.
        if (signer == address(0)) NetworkGas.topUp(start, NetworkGas.REFUSE_RESULT, NetworkGas.Reach.TaskManager);
        else _chargeChecking(start, 1);
    }

    function verifyDecryptResultBatch(
        uint256[] calldata ctHashes,
        uint256[] calldata results,
        bytes[] calldata signatures
    ) external view returns (bool) {
        uint256 start = gasleft();
        uint256 count = _batchSize(ctHashes, results, signatures);
        for (uint256 i = 0; i < count; ++i)
            Signatures.requireResult(Handle.wrap(ctHashes[i]), results[i], signatures[i]);
        _chargeChecking(start, count);
        return true;
    }

    function verifyDecryptResultBatchSafe(
        uint256[] calldata ctHashes,
        uint256[] calldata results,
        bytes[] calldata signatures
    ) external view returns (bool[] memory valid) {
        uint256 start = gasleft();
        valid = new bool[](_batchSize(ctHashes, results, signatures));
        for (uint256 i = 0; i < valid.length; ++i) {
            (valid[i], ) = Signatures.checkResult(Handle.wrap(ctHashes[i]), results[i], signatures[i]);
        }
        _chargeChecking(start, valid.length);
    }

    function getDecryptResultSafe(uint256 ctHash) public view returns (uint256 result, bool decrypted) {
        (result, decrypted) = Decryptions.read(Handle.wrap(ctHash));
        NetworkGas.surcharge(NetworkGas.READ_RESULT, NetworkGas.Reach.Results);
    }

    function _publish(uint256 ctHash, uint256 result, bytes calldata signature) private {
        Handle handle = Handle.wrap(ctHash);
        Signatures.requireResult(handle, result, signature);
        Decryptions.publish(handle, result);
        emit DecryptionResult(ctHash, result, msg.sender);
        if (Settings.load().logOps) LogLines.mention("publishDecryptResult", handle);
    }

    function _chargePublishing(uint256 count) private view {
        NetworkGas.surcharge(count * NetworkGas.PUBLISH_RESULT, NetworkGas.Reach.Results);
    }

    function _chargeChecking(uint256 start, uint256 count) private view {
        NetworkGas.topUp(start, count * NetworkGas.CHECK_RESULT, NetworkGas.Reach.TaskManager);
    }

    function _batchSize(
        uint256[] calldata ctHashes,
        uint256[] calldata results,
        bytes[] calldata signatures
    ) private pure returns (uint256 count) {
        count = ctHashes.length;
        if (results.length != count || signatures.length != count) revert LengthMismatch();
    }
}
