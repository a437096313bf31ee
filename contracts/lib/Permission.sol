// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AclDomain} from "./AclDomain.sol";

/// @notice The signed permit that came before the ACP. It reads with the access of `issuer`.
struct Permission {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 validatorId;
    address validatorContract;
    bytes32 sealingKey;
    bytes issuerSignature;
    bytes recipientSignature;
}

/// @notice The EIP-712 digests that a permit's issuer and recipient sign.
library PermitDigests {
    string internal constant DOMAIN_NAME = AclDomain.NAME;
    string internal constant DOMAIN_VERSION = "1";

    bytes32 private constant SELF_TYPE = keccak256(
        "PermissionedV2IssuerSelf(address issuer,uint64 expiration,address recipient,uint256 validatorId,address validatorContract,bytes32 sealingKey)"
    );
    bytes32 private constant SHARED_TYPE = keccak256(
        "PermissionedV2IssuerShared(address issuer,uint64 expiration,address recipient,uint256 validatorId,address validatorContract)"
    );
    bytes32 private constant RECIPIENT_TYPE = keccak256(
        "PermissionedV2Recipient(bytes32 sealingKey,bytes issuerSignature)"
    );

    function forIssuer(Permission memory permission) internal view returns (bytes32) {
        return AclDomain.digest(DOMAIN_VERSION, issuerHash(permission));
    }

    function forRecipient(Permission memory permission) internal view returns (bytes32) {
        return AclDomain.digest(DOMAIN_VERSION, recipientHash(permission));
    }

    function issuerHash(Permission memory permission) internal pure returns (bytes32) {
        bytes memory terms = abi.encode(
            permission.issuer,
            permission.expiration,
            permission.recipient,
            permission.validatorId,
            permission.validatorContract
        );
        if (permission.recipient != address(0)) return keccak256(abi.encodePacked(SHARED_TYPE, terms));
        return keccak256(abi.encodePacked(SELF_TYPE, terms, permission.sealingKey));
    }

    function recipientHash(Permission memory permission) internal pure returns (bytes32) {
        return keccak256(abi.encode(RECIPIENT_TYPE, permission.sealingKey, keccak256(permission.issuerSignature)));
    }
}
