// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {LogLines} from "../../diagnosis/LogLines.sol";
import {AccessList} from "../../lib/AccessList.sol";
import {InvalidSigner} from "../../lib/Errors.sol";
import {Grants} from "../../lib/Grants.sol";
import {Handle, Handles} from "../../lib/Handle.sol";
import {NetworkGas} from "../../lib/NetworkGas.sol";
import {Settings} from "../../lib/Settings.sol";
import {BatchInput, EncryptedInput, Signatures} from "../../lib/Signatures.sol";

/// @notice The part of the task manager that takes users' inputs in.
abstract contract MockInputs {
    event InputVerified(uint256 indexed ctHash, bytes32 commitment);

    /// @notice Inputs under one signature, which binds them to `sender` and to the calling contract.
    function batchVerifyInputs(
        BatchInput[] calldata inputs,
        address sender,
        bytes calldata signature
    ) external returns (uint256[] memory handles) {
        // The network has a slot for this too, so reading it is not part of the price.
        address verifier = Settings.load().verifierSigner;
        uint256 start = gasleft();
        AccessList.requireListed();
        if (verifier != address(0)) {
            _requireZones(inputs, start);
            _requireSigner(Signatures.batchDigest(inputs, sender), signature, verifier, start, inputs.length);
        }

        handles = new uint256[](inputs.length);
        for (uint256 i = 0; i < inputs.length; ++i) {
            handles[i] = _admit(inputs[i].ctHash, inputs[i].utype, inputs[i].securityZone);
            emit InputVerified(handles[i], bytes32(inputs[i].ctHash));
        }
        uint256 price = NetworkGas.VERIFY_BATCH + inputs.length * NetworkGas.BATCH_INPUT;
        NetworkGas.topUp(start, price, NetworkGas.Reach.AclAndConfig);
    }

    /// @notice One input of cofhe-contracts 0.1 and earlier, bound to its sender alone.
    function verifyInput(EncryptedInput calldata input, address sender) external returns (uint256 handle) {
        uint256 start = gasleft();
        Settings.requireRetiredCalls("verifyInput");
        address verifier = Settings.load().verifierSigner;
        if (verifier != address(0)) {
            Settings.requireZone(int32(uint32(input.securityZone)));
            Signatures.requireInput(input, sender, verifier);
        }
        uint256 price = NetworkGas.VERIFY_INPUT;
        if (Grants.isTransient(Handles.pack(input.ctHash, input.utype & 0x7f, input.securityZone), msg.sender)) {
            price -= NetworkGas.REPEAT_DISCOUNT;
        }
        handle = _admit(input.ctHash, input.utype, input.securityZone);
        NetworkGas.topUp(start, price, NetworkGas.Reach.AclAndConfig);
    }

    function _admit(uint256 ctHash, uint8 utype, uint8 zone) private returns (uint256) {
        Handle handle = Handles.pack(ctHash, utype & 0x7f, zone);
        Grants.grantTransient(handle, msg.sender);
        if (Settings.load().logOps) LogLines.input(handle);
        return handle.raw();
    }

    function _requireZones(BatchInput[] calldata inputs, uint256 start) private view {
        for (uint256 i = 0; i < inputs.length; ++i) {
            int32 zone = int32(uint32(inputs[i].securityZone));
            if (Settings.servesZone(zone)) continue;
            _chargeRefusal(start, NetworkGas.REFUSE_ZONE, inputs.length);
            Settings.requireZone(zone);
        }
    }

    function _requireSigner(
        bytes32 digest,
        bytes calldata signature,
        address verifier,
        uint256 start,
        uint256 count
    ) private view {
        (address signer, ECDSA.RecoverError fault, ) = ECDSA.tryRecoverCalldata(digest, signature);
        if (signer == verifier) return;
        // The network gives up on a signature of the wrong form before the costly step.
        bool recovered = fault == ECDSA.RecoverError.NoError || fault == ECDSA.RecoverError.InvalidSignature;
        _chargeRefusal(start, recovered ? NetworkGas.REFUSE_SIGNER : NetworkGas.REFUSE_SIGNATURE, count);
        if (fault == ECDSA.RecoverError.NoError) revert InvalidSigner(signer, verifier);
        if (recovered) revert ECDSA.ECDSAInvalidSignature();
        // Reverts with what is wrong with the form.
        ECDSA.recoverCalldata(digest, signature);
    }

    function _chargeRefusal(uint256 start, uint256 price, uint256 count) private view {
        NetworkGas.topUp(start, price + count * NetworkGas.REFUSED_INPUT, NetworkGas.Reach.TaskManager);
    }
}
