// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FheType} from "../lib/Handle.sol";
import {CoFheMocks} from "./CoFheMocks.sol";

/// @notice The inputs of cofhe-contracts 0.2 and later, in zone 0: handles, and one proof for them.
/// @dev `consumer` is the contract that verifies them, and `user` its msg.sender. The handles are plain bytes32, as
/// earlier releases lack the `externalE…` types: pass `externalEuint32.wrap(handle)`.
abstract contract CoFheExternalInputs is CoFheMocks {
    uint256 private constant COFHE_MOST_BITS = 2048;

    function createExternalEbool(bool value, address user, address consumer) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(0, value ? 1 : 0, user, consumer);
    }

    function createExternalEuint8(
        uint8 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(2, value, user, consumer);
    }

    function createExternalEuint16(
        uint16 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(3, value, user, consumer);
    }

    function createExternalEuint32(
        uint32 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(4, value, user, consumer);
    }

    function createExternalEuint64(
        uint64 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(5, value, user, consumer);
    }

    function createExternalEuint128(
        uint128 value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(6, value, user, consumer);
    }

    function createExternalEaddress(
        address value,
        address user,
        address consumer
    ) internal returns (bytes32, bytes memory) {
        return _cofheCreateOne(7, uint160(value), user, consumer);
    }

    /// @notice Values of one type under one proof, as for `FHE.asEuint32s`.
    /// @param utype As in `Utils` of ICofhe.sol: `Utils.EUINT32_TFHE` and so on.
    function createExternalBatch(
        uint8 utype,
        uint256[] memory values,
        address user,
        address consumer
    ) internal returns (bytes32[] memory handles, bytes memory proof) {
        uint8[] memory utypes = new uint8[](values.length);
        for (uint256 i = 0; i < values.length; ++i) utypes[i] = utype;
        return createExternalBatch(utypes, values, user, consumer);
    }

    /// @notice Values of mixed types under one proof, in the order in which the contract verifies them.
    function createExternalBatch(
        uint8[] memory utypes,
        uint256[] memory values,
        address user,
        address consumer
    ) internal returns (bytes32[] memory handles, bytes memory proof) {
        _cofheRequireBatch(utypes, values, consumer);
        handles = new bytes32[](values.length);
        bytes32[] memory hashes = new bytes32[](values.length);
        for (uint256 i = 0; i < values.length; ++i) {
            handles[i] = bytes32(_cofheNewInput(values[i], utypes[i], 0));
            hashes[i] = _cofheInputHash(handles[i], utypes[i], user, consumer);
        }
        proof = _cofheSign(COFHE_INPUT_SIGNER_KEY, keccak256(abi.encodePacked(hashes)));
    }

    function _cofheCreateOne(
        uint8 utype,
        uint256 value,
        address user,
        address consumer
    ) private returns (bytes32, bytes memory) {
        uint256[] memory values = new uint256[](1);
        values[0] = value;
        (bytes32[] memory handles, bytes memory proof) = createExternalBatch(utype, values, user, consumer);
        return (handles[0], proof);
    }

    function _cofheInputHash(
        bytes32 handle,
        uint8 utype,
        address user,
        address consumer
    ) private view returns (bytes32) {
        return keccak256(abi.encodePacked(handle, utype, uint8(0), user, block.chainid, consumer));
    }

    function _cofheRequireBatch(uint8[] memory utypes, uint256[] memory values, address consumer) private pure {
        require(consumer != address(0), "CoFheTest: name the contract that will verify the inputs, not address 0");
        require(
            values.length != 0 && values.length == utypes.length,
            "CoFheTest: a batch needs at least one value, and a type for each"
        );
        uint256 bits = 0;
        for (uint256 i = 0; i < values.length; ++i) {
            require(FheType.isValid(utypes[i]) && utypes[i] != FheType.EUINT256, "CoFheTest: no input has this type");
            require(values[i] <= FheType.maxValue(utypes[i]), "CoFheTest: a value is too large for its type");
            bits += FheType.bits(utypes[i]);
        }
        require(bits <= COFHE_MOST_BITS, "CoFheTest: one proof holds at most 2048 bits");
    }
}
