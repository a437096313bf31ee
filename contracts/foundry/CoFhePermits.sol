// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Permission} from "../lib/Permission.sol";
import {CoFhePermitCalls, ICoFheDecrypter} from "./CoFhePermitCalls.sol";
import {COFHE_VM} from "./ICoFheVm.sol";
import {CoFheSigning} from "./lib/CoFheSigning.sol";

/// @notice Permits, and decryption as the threshold network gives it.
abstract contract CoFhePermits is CoFhePermitCalls {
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
        return CoFheSigning.result(handle, value);
    }

    function signDecryptResult(bytes32 handle, uint256 value) internal view returns (bytes memory) {
        return signDecryptResult(uint256(handle), value);
    }
}
