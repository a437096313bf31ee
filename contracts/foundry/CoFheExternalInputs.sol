// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CoFheMocks} from "./CoFheMocks.sol";
import {CoFheEncryption} from "./lib/CoFheEncryption.sol";

/// @notice The inputs of cofhe-contracts 0.2 and later, in zone 0: handles, and one proof for them.
/// @dev `consumer` is the contract that verifies them, and `user` its msg.sender. The handles are plain bytes32, as
/// earlier releases lack the `externalE…` types: pass `externalEuint32.wrap(handle)`.
abstract contract CoFheExternalInputs is CoFheMocks {
    function createExternalEbool(bool value, address user, address consumer) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(0, value ? 1 : 0, user, consumer);
    }

    function createExternalEuint8(
        uint8 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(2, value, user, consumer);
    }

    function createExternalEuint16(
        uint16 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(3, value, user, consumer);
    }

    function createExternalEuint32(
        uint32 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(4, value, user, consumer);
    }

    function createExternalEuint64(
        uint64 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(5, value, user, consumer);
    }

    function createExternalEuint128(
        uint128 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(6, value, user, consumer);
    }

    function createExternalEaddress(
        address value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return CoFheEncryption.batchOfOne(7, uint160(value), user, consumer);
    }

    /// @notice Values of one type under one proof, as for `FHE.asEuint32s`.
    /// @param utype As in `Utils` of ICofhe.sol: `Utils.EUINT32_TFHE` and so on.
    function createExternalBatch(
        uint8 utype,
        uint256[] memory values,
        address user,
        address consumer
    ) internal returns (bytes32[] memory handles, bytes memory proof) {
        return createExternalBatch(CoFheEncryption.repeat(utype, values.length), values, user, consumer);
    }

    /// @notice Values of mixed types under one proof, in the order in which the contract verifies them.
    function createExternalBatch(
        uint8[] memory utypes,
        uint256[] memory values,
        address user,
        address consumer
    ) internal returns (bytes32[] memory handles, bytes memory proof) {
        return CoFheEncryption.batch(utypes, values, user, consumer);
    }
}
