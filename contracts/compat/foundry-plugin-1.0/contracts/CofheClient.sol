// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {CoFheEncryption} from "../../../foundry/lib/CoFheEncryption.sol";
import {CoFheSigning} from "../../../foundry/lib/CoFheSigning.sol";
import {AcpFields} from "../../shared/AcpFields.sol";
import {ACP, ACPUtils, SCOPE_GLOBAL} from "../../shared/AcpTypes.sol";
import {FhenixDefaults} from "../../shared/FhenixDefaults.sol";
import {PluginClient} from "../../shared/PluginClient.sol";

// The names with an underscore are Fhenix's.
/* solhint-disable func-name-mixedcase */

/// @notice What the issuer of a shared ACP hands to its recipient.
struct SharedACPExport {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 revokerData;
    address revokerContract;
    uint8 scope;
    address[] contracts;
    bytes32[] handles;
    bytes issuerSignature;
}

/// @notice The `CofheClient` of Fhenix's Foundry plugin 0.7 to 1.0, on this package's mocks.
/// @dev `consumer` is the contract that will verify the input.
contract CofheClient is PluginClient, AcpFields {
    function createExternalEbool(bool value, address consumer) public returns (externalEbool, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EBOOL_TFHE, value ? 1 : 0, consumer);
        return (externalEbool.wrap(handle), proof);
    }

    function createExternalEuint8(uint8 value, address consumer) public returns (externalEuint8, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EUINT8_TFHE, value, consumer);
        return (externalEuint8.wrap(handle), proof);
    }

    function createExternalEuint16(uint16 value, address consumer) public returns (externalEuint16, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EUINT16_TFHE, value, consumer);
        return (externalEuint16.wrap(handle), proof);
    }

    function createExternalEuint32(uint32 value, address consumer) public returns (externalEuint32, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EUINT32_TFHE, value, consumer);
        return (externalEuint32.wrap(handle), proof);
    }

    function createExternalEuint64(uint64 value, address consumer) public returns (externalEuint64, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EUINT64_TFHE, value, consumer);
        return (externalEuint64.wrap(handle), proof);
    }

    function createExternalEuint128(uint128 value, address consumer) public returns (externalEuint128, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EUINT128_TFHE, value, consumer);
        return (externalEuint128.wrap(handle), proof);
    }

    function createExternalEaddress(address value, address consumer) public returns (externalEaddress, bytes memory) {
        (bytes32 handle, bytes memory proof) = _external(Utils.EADDRESS_TFHE, uint160(value), consumer);
        return (externalEaddress.wrap(handle), proof);
    }

    function createEuint32sBatch(
        uint32[] memory values,
        address consumer
    ) public returns (externalEuint32[] memory, bytes memory) {
        // Arrays whose items differ in type alone have one encoding.
        (bytes32[] memory handles, bytes memory proof) = CoFheEncryption.batch(
            CoFheEncryption.repeat(Utils.EUINT32_TFHE, values.length),
            abi.decode(abi.encode(values), (uint256[])),
            _userFor(consumer),
            consumer
        );
        return (abi.decode(abi.encode(handles), (externalEuint32[])), proof);
    }

    function decryptForTx_withoutACP(
        bytes32 handle
    ) public view onlyConnected returns (bytes32, uint256, bytes memory) {
        (bool allowed, string memory error, uint256 value) = mockThresholdNetwork.decryptForTxWithoutACP(
            uint256(handle)
        );
        return _forTx(handle, allowed, error, value);
    }

    function decryptForTx_withACP(
        bytes32 handle,
        ACP memory acp
    ) public view onlyConnected returns (bytes32, uint256, bytes memory) {
        (bool allowed, string memory error, uint256 value) = mockThresholdNetwork.decryptForTxWithACP(
            uint256(handle),
            acp
        );
        return _forTx(handle, allowed, error, value);
    }

    function decryptForView(bytes32 handle, ACP memory acp) public view onlyConnected returns (uint256) {
        (bool allowed, string memory error, bytes32 sealedValue) = mockThresholdNetwork.querySealOutput(
            uint256(handle),
            block.chainid,
            acp
        );
        return _forView(acp.sealingKey, allowed, error, sealedValue);
    }

    function ACP_createSelf() public view returns (ACP memory) {
        ACP memory acp = createBaseACP();
        (acp.issuer, acp.sealingKey) = (account(), _ownSealingKey());
        return CoFheSigning.asIssuer(acp, _connectedKey());
    }

    /// @notice It has no sealing key until its recipient imports it.
    function ACP_createShared(address recipient) public view returns (ACP memory) {
        ACP memory acp = createBaseACP();
        (acp.issuer, acp.recipient) = (account(), recipient);
        return CoFheSigning.asIssuer(acp, _connectedKey());
    }

    function ACP_importShared(SharedACPExport memory shared) public view returns (ACP memory acp) {
        _requireRecipient(shared.recipient);
        (acp.issuer, acp.expiration, acp.recipient) = (shared.issuer, shared.expiration, shared.recipient);
        (acp.revokerData, acp.revokerContract) = (shared.revokerData, shared.revokerContract);
        (acp.scope, acp.contracts, acp.handles) = (shared.scope, shared.contracts, shared.handles);
        (acp.issuerSignature, acp.sealingKey) = (shared.issuerSignature, _ownSealingKey());
        return CoFheSigning.asRecipient(acp, _connectedKey());
    }

    function ACP_exportShared(ACP memory acp) public pure returns (SharedACPExport memory shared) {
        (shared.issuer, shared.expiration, shared.recipient) = (acp.issuer, acp.expiration, acp.recipient);
        (shared.revokerData, shared.revokerContract) = (acp.revokerData, acp.revokerContract);
        (shared.scope, shared.contracts, shared.handles) = (acp.scope, acp.contracts, acp.handles);
        shared.issuerSignature = acp.issuerSignature;
    }

    /// @notice For all that its issuer may read, with no revoker.
    function createBaseACP() public pure returns (ACP memory acp) {
        (acp.expiration, acp.scope) = (FhenixDefaults.EXPIRATION, SCOPE_GLOBAL);
    }

    /// @notice For a client of the test's own that needs inputs of mixed types under one proof.
    function createEncryptedInputsBatch(
        uint8[] memory utypes,
        uint256[] memory values,
        address consumer
    ) internal returns (UnsignedEncryptedInput[] memory inputs, bytes memory proof) {
        require(utypes.length == values.length, "CofheClient: length mismatch");
        bytes32[] memory handles;
        (handles, proof) = CoFheEncryption.batch(utypes, values, _userFor(consumer), consumer);
        inputs = new UnsignedEncryptedInput[](handles.length);
        for (uint256 i = 0; i < handles.length; ++i)
            inputs[i] = UnsignedEncryptedInput(uint256(handles[i]), 0, utypes[i]);
    }

    /// @notice For a client of the test's own that changes an ACP's terms, and so must sign it again.
    function _signIssuerSelf(ACP memory acp, uint256 key) internal view returns (ACP memory) {
        acp.issuerSignature = _signPermission(permissionHashTypedDataV4(ACPUtils.issuerSelfHash(acp)), key);
        return acp;
    }

    function _signIssuerShared(ACP memory acp, uint256 key) internal view returns (ACP memory) {
        acp.issuerSignature = _signPermission(permissionHashTypedDataV4(ACPUtils.issuerSharedHash(acp)), key);
        return acp;
    }

    function _signRecipient(ACP memory acp, uint256 key) internal view returns (ACP memory) {
        return CoFheSigning.asRecipient(acp, key);
    }

    function _signPermission(bytes32 digest, uint256 key) internal pure returns (bytes memory) {
        return CoFheSigning.sign(key, digest);
    }

    function _external(uint8 utype, uint256 value, address consumer) private returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(utype, value, _userFor(consumer), consumer);
    }

    function _userFor(address consumer) private view returns (address user) {
        user = account();
        require(consumer != address(0), "CofheClient: consuming contract must not be the zero address");
    }
}
