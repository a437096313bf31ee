// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Handle, Handles} from "./Handle.sol";

/// @notice Handles for the inputs that clients encrypt in mock mode. src/protocol/input-handle.ts reads them.
/// @dev cofhejs leaves the sender out of what it signs, so the handle carries that binding. It also says where in
/// its batch it stood, so that a refusal can be explained.
///
///     head: 128 bits that set the batch apart | 8: the client, 0 for a published one | 12: index | 12: count
///     then: 80 bits of hash of the head, the sender and the chain | type | zone
library InputHandles {
    function headOf(bytes32 batch, uint256 index, uint256 count) internal pure returns (uint256) {
        return ((uint256(batch) >> 128) << 32) | ((index & 0xfff) << 12) | (count & 0xfff);
    }

    function create(uint256 head, address sender, uint8 utype, uint8 zone) internal view returns (Handle) {
        uint256 binding = uint256(keccak256(abi.encode(head, sender, block.chainid))) >> 160;
        return Handles.pack((head << 96) | binding, utype & 0x7f, zone);
    }

    function isBoundTo(uint256 ctHash, address sender, uint8 utype, uint8 zone) internal view returns (bool) {
        return create(ctHash >> 96, sender, utype, zone).raw() == ctHash;
    }
}
