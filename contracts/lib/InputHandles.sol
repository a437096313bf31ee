// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle, Handles} from "./Handle.sol";

/// @notice Handles for the inputs that clients encrypt in mock mode.
/// @dev cofhejs leaves the sender out of what it signs, so the handle carries that binding:
/// 160 bits that set the input apart | 80 bits of hash of those, the sender and the chain | type | zone
library InputHandles {
    function create(bytes32 unique, address sender, uint8 utype, uint8 zone) internal view returns (Handle) {
        uint256 head = uint256(unique) >> 96;
        uint256 binding = uint256(keccak256(abi.encode(head, sender, block.chainid))) >> 160;
        return Handles.pack((head << 96) | binding, utype & 0x7f, zone);
    }

    function isBoundTo(uint256 ctHash, address sender, uint8 utype, uint8 zone) internal view returns (bool) {
        return create(bytes32(ctHash), sender, utype, zone).raw() == ctHash;
    }
}
