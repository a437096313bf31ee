// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../../lib/Addresses.sol";
import {FheType, Handles} from "../../lib/Handle.sol";
import {COFHE_VM} from "../ICoFheVm.sol";
import {CoFheSigning} from "./CoFheSigning.sol";
import {CoFheValues} from "./CoFheValues.sol";

/// @notice Makes inputs, as a client and the network's verifier do together.
/// @dev `utype` is as in `Utils` of ICofhe.sol. `user` is the msg.sender of `consumer`, the contract that verifies.
library CoFheEncryption {
    /// @dev Every `InE…` struct has this encoding.
    struct Input {
        uint256 ctHash;
        uint8 securityZone;
        uint8 utype;
        bytes signature;
    }

    bytes32 private constant INPUT_COUNT_SLOT = keccak256("hardhat-cofhe.InputCount");
    uint256 private constant MOST_BITS = 2048;

    /// @notice A fresh handle, with its value stored.
    function newHandle(uint8 utype, uint256 value, uint8 zone) internal returns (uint256 handle) {
        require(FheType.isValid(utype), "CoFheTest: no input has this type");
        require(value <= FheType.maxValue(utype), "CoFheTest: a value is too large for its type");
        uint256 count = uint256(COFHE_VM.load(TASK_MANAGER, INPUT_COUNT_SLOT)) + 1;
        COFHE_VM.store(TASK_MANAGER, INPUT_COUNT_SLOT, bytes32(count));
        handle = Handles.pack(uint256(keccak256(abi.encode(address(this), count, value))), utype, zone).raw();
        CoFheValues.write(handle, value);
    }

    /// @notice A signed `InE…` struct, for `abi.decode`.
    function encodedInput(uint8 utype, uint256 value, address user, uint8 zone) internal returns (bytes memory) {
        uint256 handle = newHandle(utype, value, zone);
        return abi.encode(Input(handle, zone, utype, CoFheSigning.input(handle, utype, zone, user)));
    }

    function batchOfOne(
        uint8 utype,
        uint256 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        uint256[] memory values = new uint256[](1);
        values[0] = value;
        (bytes32[] memory handles, bytes memory proof) = batch(repeat(utype, 1), values, user, consumer);
        return (handles[0], proof);
    }

    /// @notice Handles in zone 0, and one proof for them.
    function batch(
        uint8[] memory utypes,
        uint256[] memory values,
        address user,
        address consumer
    ) internal returns (bytes32[] memory handles, bytes memory proof) {
        _requireBatch(utypes, values.length, consumer);
        handles = new bytes32[](values.length);
        bytes32[] memory items = new bytes32[](values.length);
        for (uint256 i = 0; i < values.length; ++i) {
            handles[i] = bytes32(newHandle(utypes[i], values[i], 0));
            items[i] = CoFheSigning.batchItem(uint256(handles[i]), utypes[i], 0, user, consumer);
        }
        proof = CoFheSigning.batch(items);
    }

    function repeat(uint8 utype, uint256 count) internal pure returns (uint8[] memory utypes) {
        utypes = new uint8[](count);
        for (uint256 i = 0; i < count; ++i) utypes[i] = utype;
    }

    function _requireBatch(uint8[] memory utypes, uint256 count, address consumer) private pure {
        require(consumer != address(0), "CoFheTest: name the contract that will verify the inputs, not address 0");
        require(
            count != 0 && count == utypes.length,
            "CoFheTest: a batch needs at least one value, and a type for each"
        );
        uint256 bits = 0;
        for (uint256 i = 0; i < count; ++i) {
            require(FheType.isValid(utypes[i]) && utypes[i] != FheType.EUINT256, "CoFheTest: no input has this type");
            bits += FheType.bits(utypes[i]);
        }
        require(bits <= MOST_BITS, "CoFheTest: one proof holds at most 2048 bits");
    }
}
