// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACL} from "./ACL.sol";
import {ACP} from "../lib/ACP.sol";
import {ACL_ADDRESS, TASK_MANAGER} from "../lib/Addresses.sol";
import {
    PermissionInvalid_Disabled,
    PermissionInvalid_Expired,
    PermissionInvalid_IssuerSignature,
    PermissionInvalid_RecipientSignature,
    RetiredCall,
    SealingKeyMissing
} from "../lib/Errors.sol";
import {Permission} from "../lib/Permission.sol";
import {MockControls} from "./task-manager/MockControls.sol";

/// @notice Stands in for the threshold network: gives a plaintext to those whom the ACL allows.
/// @dev A refusal is `(false, its name, 0)`, not a revert, because that is what the clients read.
contract MockQueryDecrypter {
    function queryDecrypt(
        uint256 ctHash,
        uint256 /* hostChainId */,
        Permission calldata permission
    ) external view returns (bool allowed, string memory error, uint256 value) {
        return decryptForTxWithPermit(ctHash, permission);
    }

    function querySealOutput(
        uint256 ctHash,
        uint256 /* hostChainId */,
        Permission calldata permission
    ) external view returns (bool allowed, string memory error, bytes32 sealedValue) {
        if (permission.sealingKey == 0) revert SealingKeyMissing();
        uint256 value;
        (allowed, error, value) = decryptForTxWithPermit(ctHash, permission);
        if (allowed) sealedValue = seal(value, permission.sealingKey);
    }

    function querySealOutput(
        uint256 ctHash,
        uint256 /* utype */,
        ACP calldata acp
    ) external view returns (bool allowed, string memory error, bytes32 sealedValue) {
        if (acp.sealingKey == 0) revert SealingKeyMissing();
        uint256 value;
        (allowed, error, value) = decryptForTxWithACP(ctHash, acp);
        if (allowed) sealedValue = seal(value, acp.sealingKey);
    }

    function decryptForTxWithoutPermit(
        uint256 ctHash
    ) external view returns (bool allowed, string memory error, uint256 value) {
        return decryptForTxWithoutACP(ctHash);
    }

    /// @notice Decrypts with an account's access and no permit.
    function mockQueryDecrypt(
        uint256 ctHash,
        uint256 /* hostChainId */,
        address account
    ) external view returns (bool allowed, string memory error, uint256 value) {
        return _answer(ctHash, acl().isAllowed(ctHash, account));
    }

    function unseal(bytes32 sealedValue, bytes32 key) external pure returns (uint256) {
        return uint256(sealedValue ^ key);
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function decryptForTxWithPermit(
        uint256 ctHash,
        Permission calldata permission
    ) public view returns (bool allowed, string memory error, uint256 value) {
        try acl().isAllowedWithPermission(permission, ctHash) returns (bool granted) {
            return _answer(ctHash, granted);
        } catch (bytes memory reason) {
            return (false, _nameOf(bytes4(reason)), 0);
        }
    }

    function decryptForTxWithACP(
        uint256 ctHash,
        ACP calldata acp
    ) public view returns (bool allowed, string memory error, uint256 value) {
        if (acp.issuer == address(0)) return (false, "PermissionMissing", 0);
        try acl().isAllowedWithPermission(acp, ctHash) returns (bool granted) {
            return _answer(ctHash, granted);
        } catch (bytes memory reason) {
            return (false, _nameOf(bytes4(reason)), 0);
        }
    }

    function decryptForTxWithoutACP(
        uint256 ctHash
    ) public view returns (bool allowed, string memory error, uint256 value) {
        return _answer(ctHash, acl().globalAllowed(ctHash));
    }

    function seal(uint256 value, bytes32 key) public pure returns (bytes32) {
        return bytes32(value) ^ key;
    }

    function acl() public pure returns (ACL) {
        return ACL(ACL_ADDRESS);
    }

    function taskManager() public pure returns (MockControls) {
        return MockControls(TASK_MANAGER);
    }

    function _answer(uint256 ctHash, bool granted) private view returns (bool, string memory, uint256) {
        if (!granted) return (false, "NotAllowed", 0);
        uint256 value = taskManager().mockStorage(ctHash);
        if (value == 0 && !taskManager().inMockStorage(ctHash)) return (false, "InputNotInMockStorage", 0);
        return (true, "", value);
    }

    function _nameOf(bytes4 selector) private pure returns (string memory) {
        if (selector == PermissionInvalid_Expired.selector) return "PermissionInvalid_Expired";
        if (selector == PermissionInvalid_IssuerSignature.selector) return "PermissionInvalid_IssuerSignature";
        if (selector == PermissionInvalid_RecipientSignature.selector) return "PermissionInvalid_RecipientSignature";
        if (selector == PermissionInvalid_Disabled.selector) return "PermissionInvalid_Disabled";
        if (selector == RetiredCall.selector) return "RetiredCall";
        // The permit's validator or revoker is the only other code that the check runs.
        return "PermitValidatorFailed";
    }
}
