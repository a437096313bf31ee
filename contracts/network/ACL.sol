// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {IERC5267} from "@openzeppelin/contracts/interfaces/IERC5267.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {AclDomain} from "../lib/AclDomain.sol";
import {ACP, Acps} from "../lib/ACP.sol";
import {REVOKER, SHARE_REGISTRY_1_0, TASK_MANAGER} from "../lib/Addresses.sol";
import {
    PermissionInvalid_Disabled,
    PermissionInvalid_Expired,
    PermissionInvalid_IssuerSignature,
    PermissionInvalid_RecipientSignature,
    RetiredCall
} from "../lib/Errors.sol";
import {Permission, PermitDigests} from "../lib/Permission.sol";
import {IPermitValidator, Revocation} from "../lib/Revocation.sol";
import {Settings} from "../lib/Settings.sol";
import {ACL_SETTINGS_SLOT} from "../lib/Slots.sol";
import {MockControls} from "./task-manager/MockControls.sol";

/// @notice Checks permits, and tells who may use a handle. The grants themselves are in the task manager.
contract ACL is IERC5267 {
    /// @dev Each address is XORed with its default, so that empty storage is a working set-up.
    /// The installer writes the second (src/mocks/install/settings.ts).
    struct Layout {
        uint160 revoker;
        uint160 registry;
    }

    MockControls private constant GRANTS = MockControls(TASK_MANAGER);

    event DefaultRevokerContractUpdated(address oldAddress, address newAddress);
    event ShareRegistryUpdated(address oldAddress, address newAddress);

    function setDefaultRevokerContract(address newAddress) external {
        Settings.requireOwner(GRANTS.owner());
        emit DefaultRevokerContractUpdated(defaultRevokerContract(), newAddress);
        _load().revoker = uint160(newAddress) ^ uint160(REVOKER);
    }

    function setShareRegistry(address newAddress) external {
        Settings.requireOwner(GRANTS.owner());
        emit ShareRegistryUpdated(shareRegistry(), newAddress);
        _load().registry = uint160(newAddress) ^ uint160(SHARE_REGISTRY_1_0);
    }

    function isAllowedWithPermission(Permission memory permission, uint256 handle) external view returns (bool) {
        return checkPermitValidity(permission) && isAllowed(handle, permission.issuer);
    }

    function isAllowedWithPermission(ACP memory acp, uint256 handle) external view returns (bool) {
        return checkPermissionValidity(acp) && isAllowed(handle, acp.issuer) && _isInScope(acp, handle);
    }

    function allowedTransient(uint256 handle, address account) external view returns (bool allowed) {
        (allowed, , ) = GRANTS.MOCK_grants(handle, account);
    }

    function persistAllowed(uint256 handle, address account) external view returns (bool allowed) {
        (, allowed, ) = GRANTS.MOCK_grants(handle, account);
    }

    function globalAllowed(uint256 handle) external view returns (bool allowed) {
        (, , allowed) = GRANTS.MOCK_grants(handle, address(0));
    }

    function eip712Domain()
        external
        view
        returns (
            bytes1 fields,
            string memory name,
            string memory version,
            uint256 chainId,
            address verifyingContract,
            bytes32 salt,
            uint256[] memory extensions
        )
    {
        return (0x0f, AclDomain.NAME, AclDomain.VERSION, block.chainid, address(this), 0, new uint256[](0));
    }

    function getTaskManagerAddress() external pure returns (address) {
        return TASK_MANAGER;
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function defaultRevokerContract() public view returns (address) {
        return address(_load().revoker ^ uint160(REVOKER));
    }

    function shareRegistry() public view returns (address) {
        return address(_load().registry ^ uint160(SHARE_REGISTRY_1_0));
    }

    function isAllowed(uint256 handle, address account) public view returns (bool) {
        (bool isTransient, bool isPersisted, bool isGlobal) = GRANTS.MOCK_grants(handle, account);
        return isTransient || isPersisted || isGlobal;
    }

    /// @notice True, or a revert that names the first fault.
    function checkPermissionValidity(ACP memory acp) public view returns (bool) {
        if (acp.expiration < block.timestamp) revert PermissionInvalid_Expired();
        if (!_signed(acp.issuer, Acps.issuerDigest(acp), acp.issuerSignature)) {
            revert PermissionInvalid_IssuerSignature();
        }
        if (acp.recipient != address(0) && !_signed(acp.recipient, Acps.recipientDigest(acp), acp.recipientSignature)) {
            revert PermissionInvalid_RecipientSignature();
        }
        if (Revocation.isRevoked(acp.revokerContract, acp.issuer, acp.revokerData)) revert PermissionInvalid_Disabled();
        return true;
    }

    /// @notice The same for the older `Permission`.
    function checkPermitValidity(Permission memory permission) public view returns (bool) {
        if (GRANTS.MOCK_refusesRetiredCalls()) revert RetiredCall("Permission");
        if (permission.expiration < block.timestamp) revert PermissionInvalid_Expired();
        if (!_signedPermit(permission.issuer, PermitDigests.issuerHash(permission), permission.issuerSignature)) {
            revert PermissionInvalid_IssuerSignature();
        }
        if (
            permission.recipient != address(0) &&
            !_signedPermit(permission.recipient, PermitDigests.recipientHash(permission), permission.recipientSignature)
        ) revert PermissionInvalid_RecipientSignature();
        if (Revocation.isRevoked(permission.validatorContract, permission.issuer, permission.validatorId)) {
            revert PermissionInvalid_Disabled();
        }
        return true;
    }

    function _isInScope(ACP memory acp, uint256 handle) private view returns (bool) {
        if (acp.scope == Acps.SCOPE_CONTRACTS) {
            for (uint256 i = 0; i < acp.contracts.length; ++i) if (isAllowed(handle, acp.contracts[i])) return true;
        } else if (acp.scope == Acps.SCOPE_HANDLES) {
            for (uint256 i = 0; i < acp.handles.length; ++i) if (uint256(acp.handles[i]) == handle) return true;
        }
        return acp.scope == Acps.SCOPE_ALL;
    }

    /// @dev Stored permits were signed under version 1, and the older clients sign under the one that is reported.
    function _signedPermit(address signer, bytes32 structHash, bytes memory signature) private view returns (bool) {
        return
            _signed(signer, AclDomain.digest(PermitDigests.DOMAIN_VERSION, structHash), signature) ||
            _signed(signer, AclDomain.digest(AclDomain.VERSION, structHash), signature);
    }

    function _signed(address signer, bytes32 digest, bytes memory signature) private view returns (bool) {
        return SignatureChecker.isValidSignatureNow(signer, digest, signature);
    }

    function _load() private pure returns (Layout storage settings) {
        assembly ("memory-safe") {
            settings.slot := ACL_SETTINGS_SLOT
        }
    }
}
