// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {QUERY_DECRYPTER} from "../lib/Addresses.sol";
import {Handle} from "../lib/Handle.sol";
import {Permission, PermitDigests} from "../lib/Permission.sol";
import {CoFheMocks} from "./CoFheMocks.sol";
import {COFHE_VM} from "./ICoFheVm.sol";

interface ICoFheDecrypter {
    function queryDecrypt(uint256, uint256, Permission calldata) external view returns (bool, string memory, uint256);
    function querySealOutput(
        uint256,
        uint256,
        Permission calldata
    ) external view returns (bool, string memory, bytes32);
}

/// @notice Permits, and decryption as the threshold network gives it.
abstract contract CoFhePermits is CoFheMocks {
    /// @dev The well-known development key that the mocks trust.
    uint256 private constant RESULT_SIGNER_KEY = 0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d;

    /// @notice An unsigned permit that lasts a day and has a sealing key. Change its fields before signing.
    function createPermissionSelf(address issuer) internal view returns (Permission memory) {
        return createPermissionShared(issuer, address(0));
    }

    function createPermissionShared(
        address issuer,
        address recipient
    ) internal view returns (Permission memory permission) {
        permission.issuer = issuer;
        permission.recipient = recipient;
        permission.expiration = uint64(COFHE_VM.getBlockTimestamp() + 1 days);
        permission.sealingKey = createSealingKey(uint160(issuer) ^ uint160(recipient));
    }

    function signPermissionSelf(
        Permission memory permission,
        uint256 issuerKey
    ) internal view returns (Permission memory) {
        permission.issuerSignature = _cofheSign(issuerKey, PermitDigests.forIssuer(permission));
        return permission;
    }

    function signPermissionShared(
        Permission memory permission,
        uint256 issuerKey
    ) internal view returns (Permission memory) {
        // The digest goes by whether the permit has a recipient.
        return signPermissionSelf(permission, issuerKey);
    }

    /// @notice Completes a shared permit that its issuer has signed.
    function signPermissionRecipient(
        Permission memory permission,
        uint256 recipientKey
    ) internal view returns (Permission memory) {
        permission.recipientSignature = _cofheSign(recipientKey, PermitDigests.forRecipient(permission));
        return permission;
    }

    /// @notice `error` names a refusal: `NotAllowed`, `PermissionInvalid_Expired` and so on.
    function queryDecrypt(
        uint256 handle,
        uint256 chainId,
        Permission memory permission
    ) internal view returns (bool allowed, string memory error, uint256 value) {
        return ICoFheDecrypter(QUERY_DECRYPTER).queryDecrypt(handle, chainId, permission);
    }

    function querySealOutput(
        uint256 handle,
        uint256 chainId,
        Permission memory permission
    ) internal view returns (bool allowed, string memory error, bytes32 sealedValue) {
        return ICoFheDecrypter(QUERY_DECRYPTER).querySealOutput(handle, chainId, permission);
    }

    /// @notice Reads a value with a permit, and reverts with the name of a refusal.
    function unseal(uint256 handle, Permission memory permission) internal view returns (uint256) {
        (bool allowed, string memory error, bytes32 sealedValue) = querySealOutput(handle, block.chainid, permission);
        if (!allowed) revert(string.concat("CoFheTest: unseal was refused: ", error));
        return unseal(sealedValue, permission.sealingKey);
    }

    function unseal(bytes32 handle, Permission memory permission) internal view returns (uint256) {
        return unseal(uint256(handle), permission);
    }

    /// @notice The signature that FHE.publishDecryptResult and FHE.verifyDecryptResult accept for this value.
    function signDecryptResult(uint256 handle, uint256 value) internal view returns (bytes memory) {
        uint32 utype = uint32(Handle.wrap(handle).utype());
        return _cofheSign(RESULT_SIGNER_KEY, keccak256(abi.encodePacked(value, utype, uint64(block.chainid), handle)));
    }

    function signDecryptResult(bytes32 handle, uint256 value) internal view returns (bytes memory) {
        return signDecryptResult(uint256(handle), value);
    }

    /// @notice Opens what querySealOutput gave.
    function unseal(bytes32 sealedValue, bytes32 sealingKey) internal pure returns (uint256) {
        return uint256(sealedValue ^ sealingKey);
    }

    function createSealingKey(uint256 seed) internal pure returns (bytes32) {
        return keccak256(abi.encode("sealing key", seed));
    }
}
