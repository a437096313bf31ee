// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP} from "../../lib/ACP.sol";
import {ACL_ADDRESS} from "../../lib/Addresses.sol";
import {MockACL} from "./AcpViews.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";

uint8 constant SCOPE_GLOBAL = 0;
uint8 constant SCOPE_CONTRACT = 1;
uint8 constant SCOPE_HANDLES = 2;

/// @notice The struct hashes of an ACP, for `permissionHashTypedDataV4`.
library ACPUtils {
    string private constant TERMS =
        "address issuer,uint64 expiration,address recipient,uint256 revokerData,address revokerContract,uint8 scope,address[] contracts,bytes32[] handles";

    function issuerHash(ACP memory acp) internal pure returns (bytes32) {
        return acp.recipient == address(0) ? issuerSelfHash(acp) : issuerSharedHash(acp);
    }

    function issuerSelfHash(ACP memory acp) internal pure returns (bytes32) {
        bytes32 typeHash = keccak256(abi.encodePacked("ACPIssuerSelf(", TERMS, ",bytes32 sealingKey)"));
        return keccak256(bytes.concat(typeHash, _terms(acp), acp.sealingKey));
    }

    function issuerSharedHash(ACP memory acp) internal pure returns (bytes32) {
        return keccak256(bytes.concat(keccak256(abi.encodePacked("ACPIssuerShared(", TERMS, ")")), _terms(acp)));
    }

    function recipientHash(ACP memory acp) internal pure returns (bytes32) {
        bytes32 typeHash = keccak256("ACPRecipient(bytes32 sealingKey,bytes issuerSignature)");
        return keccak256(abi.encode(typeHash, acp.sealingKey, keccak256(acp.issuerSignature)));
    }

    function _terms(ACP memory acp) private pure returns (bytes memory) {
        return
            bytes.concat(
                abi.encode(acp.issuer, acp.expiration, acp.recipient, acp.revokerData, acp.revokerContract, acp.scope),
                keccak256(abi.encodePacked(acp.contracts)),
                keccak256(abi.encodePacked(acp.handles))
            );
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
