// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP, Acps} from "../../lib/ACP.sol";
import {ACL_ADDRESS} from "../../lib/Addresses.sol";
import {MockACL} from "./AcpViews.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";

uint8 constant SCOPE_GLOBAL = 0;
uint8 constant SCOPE_CONTRACT = 1;
uint8 constant SCOPE_HANDLES = 2;

/// @notice The struct hashes of an ACP, for `permissionHashTypedDataV4`.
library ACPUtils {
    function issuerHash(ACP memory acp) internal pure returns (bytes32) {
        return Acps.issuerHash(acp, acp.recipient == address(0));
    }

    function issuerSelfHash(ACP memory acp) internal pure returns (bytes32) {
        return Acps.issuerHash(acp, true);
    }

    function issuerSharedHash(ACP memory acp) internal pure returns (bytes32) {
        return Acps.issuerHash(acp, false);
    }

    function recipientHash(ACP memory acp) internal pure returns (bytes32) {
        return Acps.recipientHash(acp);
    }
}

/// @notice Names the ACL's errors, and lets a contract have the ACL check an ACP.
contract MockPermissioned {
    error PermissionInvalid_Expired();
    error PermissionInvalid_IssuerSignature();
    error PermissionInvalid_RecipientSignature();
    error PermissionInvalid_Disabled();

    modifier withPermission(ACP memory acp) {
        MockACL(ACL_ADDRESS).checkPermissionValidity(acp);
        _;
    }

    function hashTypedDataV4(bytes32 structHash) public view virtual returns (bytes32) {
        return FhenixDefaults.digest(structHash);
    }
}
