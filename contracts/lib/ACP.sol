// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AclDomain} from "./AclDomain.sol";

/// @notice Today's permit. It reads with the access of `issuer`, narrowed by `scope`.
struct ACP {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 revokerData;
    address revokerContract;
    uint8 scope;
    address[] contracts;
    bytes32[] handles;
    bytes32 sealingKey;
    bytes issuerSignature;
    bytes recipientSignature;
}

/// @notice The scopes of an ACP, and the EIP-712 digests that its issuer and recipient sign.
library Acps {
    uint8 internal constant SCOPE_ALL = 0;
    uint8 internal constant SCOPE_CONTRACTS = 1;
    uint8 internal constant SCOPE_HANDLES = 2;

    bytes32 private constant SELF_TYPE = keccak256(
        "ACPIssuerSelf(address issuer,uint64 expiration,address recipient,uint256 revokerData,address revokerContract,uint8 scope,address[] contracts,bytes32[] handles,bytes32 sealingKey)"
    );
    bytes32 private constant SHARED_TYPE = keccak256(
        "ACPIssuerShared(address issuer,uint64 expiration,address recipient,uint256 revokerData,address revokerContract,uint8 scope,address[] contracts,bytes32[] handles)"
    );
    bytes32 private constant RECIPIENT_TYPE = keccak256("ACPRecipient(bytes32 sealingKey,bytes issuerSignature)");

    function issuerDigest(ACP memory acp) internal view returns (bytes32) {
        return AclDomain.digest(AclDomain.VERSION, issuerHash(acp, acp.recipient == address(0)));
    }

    function recipientDigest(ACP memory acp) internal view returns (bytes32) {
        return AclDomain.digest(AclDomain.VERSION, recipientHash(acp));
    }

    function issuerHash(ACP memory acp, bool isSelf) internal pure returns (bytes32) {
        bytes memory terms = bytes.concat(
            abi.encode(acp.issuer, acp.expiration, acp.recipient, acp.revokerData, acp.revokerContract, acp.scope),
            keccak256(abi.encodePacked(acp.contracts)),
            keccak256(abi.encodePacked(acp.handles))
        );
        return keccak256(isSelf ? bytes.concat(SELF_TYPE, terms, acp.sealingKey) : bytes.concat(SHARED_TYPE, terms));
    }

    function recipientHash(ACP memory acp) internal pure returns (bytes32) {
        return keccak256(abi.encode(RECIPIENT_TYPE, acp.sealingKey, keccak256(acp.issuerSignature)));
    }
}
