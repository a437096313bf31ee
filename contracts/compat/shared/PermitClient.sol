// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {
    EncryptedInput,
    InEbool,
    InEuint8,
    InEuint16,
    InEuint32,
    InEuint64,
    InEuint128,
    InEaddress,
    Utils
} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheEncryption} from "../../foundry/lib/CoFheEncryption.sol";
import {CoFheSigning} from "../../foundry/lib/CoFheSigning.sol";
import {Permission} from "../../lib/Permission.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";
import {PermitFields} from "./PermitFields.sol";
import {PluginClient} from "./PluginClient.sol";

// The names with an underscore are Fhenix's.
/* solhint-disable func-name-mixedcase */

/// @notice What the issuer of a shared permit hands to its recipient.
struct SharedPermitExport {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 validatorId;
    address validatorContract;
    bytes issuerSignature;
}

/// @notice The `CofheClient` of the releases with `InE…` inputs and permits.
abstract contract PermitClient is PluginClient, PermitFields {
    function createInEbool(bool value) public returns (InEbool memory) {
        return abi.decode(_encodedInput(Utils.EBOOL_TFHE, value ? 1 : 0), (InEbool));
    }

    function createInEuint8(uint8 value) public returns (InEuint8 memory) {
        return abi.decode(_encodedInput(Utils.EUINT8_TFHE, value), (InEuint8));
    }

    function createInEuint16(uint16 value) public returns (InEuint16 memory) {
        return abi.decode(_encodedInput(Utils.EUINT16_TFHE, value), (InEuint16));
    }

    function createInEuint32(uint32 value) public returns (InEuint32 memory) {
        return abi.decode(_encodedInput(Utils.EUINT32_TFHE, value), (InEuint32));
    }

    function createInEuint64(uint64 value) public returns (InEuint64 memory) {
        return abi.decode(_encodedInput(Utils.EUINT64_TFHE, value), (InEuint64));
    }

    function createInEuint128(uint128 value) public returns (InEuint128 memory) {
        return abi.decode(_encodedInput(Utils.EUINT128_TFHE, value), (InEuint128));
    }

    function createInEaddress(address value) public returns (InEaddress memory) {
        return abi.decode(_encodedInput(Utils.EADDRESS_TFHE, uint160(value)), (InEaddress));
    }

    function decryptForTx_withoutPermit(
        bytes32 handle
    ) public view onlyConnected returns (bytes32, uint256, bytes memory) {
        (bool allowed, string memory error, uint256 value) = mockThresholdNetwork.decryptForTxWithoutPermit(
            uint256(handle)
        );
        return _forTx(handle, allowed, error, value);
    }

    function decryptForTx_withPermit(
        bytes32 handle,
        Permission memory permission
    ) public view onlyConnected returns (bytes32, uint256, bytes memory) {
        (bool allowed, string memory error, uint256 value) = mockThresholdNetwork.decryptForTxWithPermit(
            uint256(handle),
            permission
        );
        return _forTx(handle, allowed, error, value);
    }

    function decryptForView(bytes32 handle, Permission memory permission) public view onlyConnected returns (uint256) {
        (bool allowed, string memory error, bytes32 sealedValue) = mockThresholdNetwork.querySealOutput(
            uint256(handle),
            block.chainid,
            permission
        );
        return _forView(permission.sealingKey, allowed, error, sealedValue);
    }

    function permit_createSelf() public view returns (Permission memory) {
        Permission memory permission = FhenixDefaults.permit(account(), address(0));
        permission.sealingKey = _ownSealingKey();
        return CoFheSigning.asIssuer(permission, _connectedKey());
    }

    /// @notice It has no sealing key until its recipient imports it.
    function permit_createShared(address recipient) public view returns (Permission memory) {
        return CoFheSigning.asIssuer(FhenixDefaults.permit(account(), recipient), _connectedKey());
    }

    function permit_importShared(SharedPermitExport memory shared) public view returns (Permission memory) {
        _requireRecipient(shared.recipient);
        Permission memory permission = FhenixDefaults.permit(shared.issuer, shared.recipient);
        (permission.expiration, permission.issuerSignature) = (shared.expiration, shared.issuerSignature);
        (permission.validatorId, permission.validatorContract) = (shared.validatorId, shared.validatorContract);
        permission.sealingKey = _ownSealingKey();
        return CoFheSigning.asRecipient(permission, _connectedKey());
    }

    function permit_exportShared(Permission memory permission) public pure returns (SharedPermitExport memory shared) {
        (shared.issuer, shared.recipient) = (permission.issuer, permission.recipient);
        (shared.expiration, shared.issuerSignature) = (permission.expiration, permission.issuerSignature);
        (shared.validatorId, shared.validatorContract) = (permission.validatorId, permission.validatorContract);
    }

    function createBasePermission() public pure returns (Permission memory) {
        return FhenixDefaults.permit(address(0), address(0));
    }

    function createEncryptedInput(uint8 utype, uint256 value) internal returns (EncryptedInput memory) {
        return abi.decode(_encodedInput(utype, value), (EncryptedInput));
    }

    function _encodedInput(uint8 utype, uint256 value) private returns (bytes memory) {
        return CoFheEncryption.encodedInput(utype, value, account(), 0);
    }
}
