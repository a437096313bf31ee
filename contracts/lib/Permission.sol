// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {ACL_ADDRESS} from "./Addresses.sol";

/// @notice A signed permit, as contracts receive it. It reads with the access of `issuer`.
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
    string internal constant DOMAIN_NAME = "ACL";
    string internal constant DOMAIN_VERSION = "1";

    bytes32 private constant DOMAIN_TYPE = keccak256(
        "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
    );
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
        bytes memory terms = abi.encode(
            permission.issuer,
            permission.expiration,
            permission.recipient,
            permission.validatorId,
            permission.validatorContract
        );
        return
            _digest(
                permission.recipient == address(0)
                    ? abi.encodePacked(SELF_TYPE, terms, permission.sealingKey)
                    : abi.encodePacked(SHARED_TYPE, terms)
            );
    }

    function forRecipient(Permission memory permission) internal view returns (bytes32) {
        return _digest(abi.encode(RECIPIENT_TYPE, permission.sealingKey, keccak256(permission.issuerSignature)));
    }

    /// @dev OpenZeppelin's EIP712 keeps its domain in immutables, and the mocks run no constructor.
    function _digest(bytes memory encodedStruct) private view returns (bytes32) {
        bytes32 domain = keccak256(
            abi.encode(
                DOMAIN_TYPE,
                keccak256(bytes(DOMAIN_NAME)),
                keccak256(bytes(DOMAIN_VERSION)),
                block.chainid,
                ACL_ADDRESS
            )
        );
        return MessageHashUtils.toTypedDataHash(domain, keccak256(encodedStruct));
    }
}
