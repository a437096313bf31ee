// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {console, Test} from "forge-std/Test.sol";
import {CoFheEncryption} from "../../foundry/lib/CoFheEncryption.sol";
import {CoFheSigning} from "../../foundry/lib/CoFheSigning.sol";
import {CoFheValues} from "../../foundry/lib/CoFheValues.sol";
import {EtchingTest} from "../shared/EtchingTest.sol";
import {FhenixDefaults} from "../shared/FhenixDefaults.sol";
import {Permission, PermissionUtils} from "../shared/PermitTypes.sol";
import {
    MockACL as ACL,
    MockTaskManager as TaskManager,
    MockThresholdNetwork as MockQueryDecrypter,
    MockZkVerifier,
    MockZkVerifierSigner
} from "../shared/PermitViews.sol";
import {UnprefixedFields} from "../shared/UnprefixedFields.sol";

/// @notice The `CoFheTest` of cofhe-foundry-mocks, on this package's mocks.
/// @dev Tests also create it, with `new CoFheTest(false)`, and call its helpers from outside. Solidity cannot make an
/// inherited internal function public, so each is declared again here.
contract CoFheTest is EtchingTest, UnprefixedFields {
    constructor(bool logsOperations) {
        _cofheSetLog(logsOperations);
    }

    function createInEbool(bool value, address user) public returns (InEbool memory) {
        return createInEbool(value, 0, user);
    }

    function createInEbool(bool value, uint8 zone, address user) public returns (InEbool memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EBOOL_TFHE, value ? 1 : 0, user, zone), (InEbool));
    }

    function createInEuint8(uint8 value, address user) public returns (InEuint8 memory) {
        return createInEuint8(value, 0, user);
    }

    function createInEuint8(uint8 value, uint8 zone, address user) public returns (InEuint8 memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EUINT8_TFHE, value, user, zone), (InEuint8));
    }

    function createInEuint16(uint16 value, address user) public returns (InEuint16 memory) {
        return createInEuint16(value, 0, user);
    }

    function createInEuint16(uint16 value, uint8 zone, address user) public returns (InEuint16 memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EUINT16_TFHE, value, user, zone), (InEuint16));
    }

    function createInEuint32(uint32 value, address user) public returns (InEuint32 memory) {
        return createInEuint32(value, 0, user);
    }

    function createInEuint32(uint32 value, uint8 zone, address user) public returns (InEuint32 memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EUINT32_TFHE, value, user, zone), (InEuint32));
    }

    function createInEuint64(uint64 value, address user) public returns (InEuint64 memory) {
        return createInEuint64(value, 0, user);
    }

    function createInEuint64(uint64 value, uint8 zone, address user) public returns (InEuint64 memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EUINT64_TFHE, value, user, zone), (InEuint64));
    }

    function createInEuint128(uint128 value, address user) public returns (InEuint128 memory) {
        return createInEuint128(value, 0, user);
    }

    function createInEuint128(uint128 value, uint8 zone, address user) public returns (InEuint128 memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EUINT128_TFHE, value, user, zone), (InEuint128));
    }

    function createInEaddress(address value, address user) public returns (InEaddress memory) {
        return createInEaddress(value, 0, user);
    }

    function createInEaddress(address value, uint8 zone, address user) public returns (InEaddress memory) {
        return abi.decode(CoFheEncryption.encodedInput(Utils.EADDRESS_TFHE, uint160(value), user, zone), (InEaddress));
    }

    function assertHashValue(ebool handle, bool value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(ebool handle, bool value, string memory message) public view {
        assertHashValue(uint256(ebool.unwrap(handle)), uint256(value ? 1 : 0), message);
    }

    function assertHashValue(euint8 handle, uint8 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint8 handle, uint8 value, string memory message) public view {
        assertHashValue(uint256(euint8.unwrap(handle)), uint256(value), message);
    }

    function assertHashValue(euint16 handle, uint16 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint16 handle, uint16 value, string memory message) public view {
        assertHashValue(uint256(euint16.unwrap(handle)), uint256(value), message);
    }

    function assertHashValue(euint32 handle, uint32 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint32 handle, uint32 value, string memory message) public view {
        assertHashValue(uint256(euint32.unwrap(handle)), uint256(value), message);
    }

    function assertHashValue(euint64 handle, uint64 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint64 handle, uint64 value, string memory message) public view {
        assertHashValue(uint256(euint64.unwrap(handle)), uint256(value), message);
    }

    function assertHashValue(euint128 handle, uint128 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint128 handle, uint128 value, string memory message) public view {
        assertHashValue(uint256(euint128.unwrap(handle)), uint256(value), message);
    }

    function assertHashValue(eaddress handle, address value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(eaddress handle, address value, string memory message) public view {
        assertHashValue(uint256(eaddress.unwrap(handle)), uint256(uint160(value)), message);
    }

    function assertHashValue(uint256 handle, uint256 value) public view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(uint256 handle, uint256 value, string memory message) public view {
        CoFheValues.assertIs(handle, value, message, "assertHashValue");
    }

    function mockStorage(uint256 handle) public view returns (uint256) {
        return CoFheValues.read(handle);
    }

    function inMockStorage(uint256 handle) public view returns (bool) {
        return CoFheValues.has(handle);
    }

    function permissionHashTypedDataV4(bytes32 structHash) public view returns (bytes32) {
        return FhenixDefaults.digest(structHash);
    }

    function signPermissionSelf(Permission memory permission, uint256 key) public view returns (Permission memory) {
        return CoFheSigning.asIssuer(permission, key);
    }

    function signPermissionShared(Permission memory permission, uint256 key) public view returns (Permission memory) {
        return CoFheSigning.asIssuer(permission, key);
    }

    function signPermissionRecipient(
        Permission memory permission,
        uint256 key
    ) public view returns (Permission memory) {
        return CoFheSigning.asRecipient(permission, key);
    }

    function queryDecrypt(
        uint256 handle,
        uint256 chainId,
        Permission memory permission
    ) public view returns (bool, string memory, uint256) {
        return queryDecrypter.queryDecrypt(handle, chainId, permission);
    }

    function querySealOutput(
        uint256 handle,
        uint256 chainId,
        Permission memory permission
    ) public view returns (bool, string memory, bytes32) {
        return queryDecrypter.querySealOutput(handle, chainId, permission);
    }

    function unseal(bytes32 sealedValue, bytes32 sealingKey) public view returns (uint256) {
        return queryDecrypter.unseal(sealedValue, sealingKey);
    }

    function createBasePermission() public pure returns (Permission memory) {
        return FhenixDefaults.permit(address(0), address(0));
    }

    function createPermissionSelf(address issuer) public pure returns (Permission memory) {
        return FhenixDefaults.permit(issuer, address(0));
    }

    function createPermissionShared(address issuer, address recipient) public pure returns (Permission memory) {
        return FhenixDefaults.permit(issuer, recipient);
    }

    function createSealingKey(uint256 seed) public pure returns (bytes32) {
        return CoFheSigning.sealingKey(seed);
    }

    function signPermission(bytes32 digest, uint256 key) public pure returns (bytes memory) {
        return CoFheSigning.sign(key, digest);
    }
}
