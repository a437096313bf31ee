// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {ACL_ADDRESS} from "./Addresses.sol";

/// @notice The ACL's EIP-712 domain.
/// @dev OpenZeppelin's EIP712 keeps its domain in immutables, and the mocks run no constructor.
library AclDomain {
    string internal constant NAME = "ACL";
    string internal constant VERSION = "2";

    bytes32 private constant DOMAIN_TYPE = keccak256(
        "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
    );

    function digest(string memory version, bytes32 structHash) internal view returns (bytes32) {
        bytes32 domain = keccak256(
            abi.encode(DOMAIN_TYPE, keccak256(bytes(NAME)), keccak256(bytes(version)), block.chainid, ACL_ADDRESS)
        );
        return MessageHashUtils.toTypedDataHash(domain, structHash);
    }
}
