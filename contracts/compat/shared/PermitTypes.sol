// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACL_ADDRESS} from "../../lib/Addresses.sol";
import {Permission, PermitDigests} from "../../lib/Permission.sol";
import {IPermitValidator as IPermissionCustomIdValidator} from "../../lib/Revocation.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";
import {MockACL} from "./PermitViews.sol";

/// @notice The struct hashes of a permit, for `permissionHashTypedDataV4`.
/// @dev The issuer's goes by whether the permit has a recipient, as the ACL's does.
library PermissionUtils {
    function issuerHash(Permission memory permission) internal pure returns (bytes32) {
        return PermitDigests.issuerHash(permission);
    }

    function issuerSelfHash(Permission memory permission) internal pure returns (bytes32) {
        return issuerHash(permission);
    }

    function issuerSharedHash(Permission memory permission) internal pure returns (bytes32) {
        return issuerHash(permission);
    }

    function recipientHash(Permission memory permission) internal pure returns (bytes32) {
        return PermitDigests.recipientHash(permission);
    }
}

/// @notice Names the ACL's errors, and lets a contract have the ACL check a permit.
contract MockPermissioned {
    error PermissionInvalid_Expired();
    error PermissionInvalid_IssuerSignature();
    error PermissionInvalid_RecipientSignature();
    error PermissionInvalid_Disabled();

    modifier withPermission(Permission memory permission) {
        MockACL(ACL_ADDRESS).checkPermitValidity(permission);
        _;
    }

    function hashTypedDataV4(bytes32 structHash) public view virtual returns (bytes32) {
        return FhenixDefaults.digest(structHash);
    }
}
