// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {IERC5267} from "@openzeppelin/contracts/interfaces/IERC5267.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {TASK_MANAGER} from "./lib/Addresses.sol";
import {
    PermissionInvalid_Disabled,
    PermissionInvalid_Expired,
    PermissionInvalid_IssuerSignature,
    PermissionInvalid_RecipientSignature
} from "./lib/Errors.sol";
import {Permission, PermitDigests} from "./lib/Permission.sol";
import {MockControls} from "./MockControls.sol";

/// @notice A contract through which an issuer can withdraw permits.
interface IPermitValidator {
    function disabled(address issuer, uint256 id) external view returns (bool);
}

/// @notice Checks permits, and tells who may use a handle. The grants themselves are in the task manager.
contract ACL is IERC5267 {
    MockControls private constant GRANTS = MockControls(TASK_MANAGER);

    function isAllowedWithPermission(Permission memory permission, uint256 handle) external view returns (bool) {
        return checkPermitValidity(permission) && isAllowed(handle, permission.issuer);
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
        (name, version) = (PermitDigests.DOMAIN_NAME, PermitDigests.DOMAIN_VERSION);
        return (0x0f, name, version, block.chainid, address(this), 0, new uint256[](0));
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function isAllowed(uint256 handle, address account) public view returns (bool) {
        (bool isTransient, bool isPersisted, bool isGlobal) = GRANTS.MOCK_grants(handle, account);
        return isTransient || isPersisted || isGlobal;
    }

    /// @notice True, or a revert that names the first fault.
    function checkPermitValidity(Permission memory permission) public view returns (bool) {
        if (permission.expiration < block.timestamp) revert PermissionInvalid_Expired();
        if (!_signed(permission.issuer, PermitDigests.forIssuer(permission), permission.issuerSignature)) {
            revert PermissionInvalid_IssuerSignature();
        }
        if (
            permission.recipient != address(0) &&
            !_signed(permission.recipient, PermitDigests.forRecipient(permission), permission.recipientSignature)
        ) revert PermissionInvalid_RecipientSignature();
        if (
            permission.validatorId != 0 &&
            permission.validatorContract != address(0) &&
            IPermitValidator(permission.validatorContract).disabled(permission.issuer, permission.validatorId)
        ) revert PermissionInvalid_Disabled();
        return true;
    }

    function _signed(address signer, bytes32 digest, bytes memory signature) private view returns (bool) {
        return SignatureChecker.isValidSignatureNow(signer, digest, signature);
    }
}
