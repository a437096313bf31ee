// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {QUERY_DECRYPTER} from "../lib/Addresses.sol";
import {Permission} from "../lib/Permission.sol";
import {CoFheMocks} from "./CoFheMocks.sol";
import {CoFheSigning} from "./lib/CoFheSigning.sol";

interface ICoFheDecrypter {
    function queryDecrypt(uint256, uint256, Permission calldata) external view returns (bool, string memory, uint256);
    function querySealOutput(
        uint256,
        uint256,
        Permission calldata
    ) external view returns (bool, string memory, bytes32);
}

/// @notice Signs a permit, and asks the decrypter with it. Fhenix's `CoFheTest` has the same helpers.
abstract contract CoFhePermitCalls is CoFheMocks {
    function signPermissionSelf(
        Permission memory permission,
        uint256 issuerKey
    ) internal view returns (Permission memory) {
        return CoFheSigning.asIssuer(permission, issuerKey);
    }

    function signPermissionShared(
        Permission memory permission,
        uint256 issuerKey
    ) internal view returns (Permission memory) {
        return CoFheSigning.asIssuer(permission, issuerKey);
    }

    /// @notice Completes a shared permit that its issuer has signed.
    function signPermissionRecipient(
        Permission memory permission,
        uint256 recipientKey
    ) internal view returns (Permission memory) {
        return CoFheSigning.asRecipient(permission, recipientKey);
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

    /// @notice Opens what querySealOutput gave.
    function unseal(bytes32 sealedValue, bytes32 sealingKey) internal pure returns (uint256) {
        return uint256(sealedValue ^ sealingKey);
    }

    function createSealingKey(uint256 seed) internal pure returns (bytes32) {
        return CoFheSigning.sealingKey(seed);
    }
}
