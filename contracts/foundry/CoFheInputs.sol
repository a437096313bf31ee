// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {
    InEbool,
    InEuint8,
    InEuint16,
    InEuint32,
    InEuint64,
    InEuint128,
    InEaddress
} from "@fhenixprotocol/cofhe-contracts/ICofhe.sol";
import {CoFheMocks} from "./CoFheMocks.sol";
import {CoFheEncryption} from "./lib/CoFheEncryption.sol";

/// @notice The `InE…` inputs of cofhe-contracts 0.1 and earlier, signed for one user as the network's verifier signs them.
/// @dev `user` is the msg.sender of the contract that verifies the input. The security zone is optional; it may
/// also stand before `user`, where the earlier mocks took it.
abstract contract CoFheInputs is CoFheMocks {
    function createInEbool(bool value, address user) internal returns (InEbool memory) {
        return createInEbool(value, user, 0);
    }

    function createInEbool(bool value, uint8 zone, address user) internal returns (InEbool memory) {
        return createInEbool(value, user, zone);
    }

    function createInEbool(bool value, address user, uint8 zone) internal returns (InEbool memory) {
        return abi.decode(CoFheEncryption.encodedInput(0, value ? 1 : 0, user, zone), (InEbool));
    }

    function createInEuint8(uint8 value, address user) internal returns (InEuint8 memory) {
        return createInEuint8(value, user, 0);
    }

    function createInEuint8(uint8 value, uint8 zone, address user) internal returns (InEuint8 memory) {
        return createInEuint8(value, user, zone);
    }

    function createInEuint8(uint8 value, address user, uint8 zone) internal returns (InEuint8 memory) {
        return abi.decode(CoFheEncryption.encodedInput(2, value, user, zone), (InEuint8));
    }

    function createInEuint16(uint16 value, address user) internal returns (InEuint16 memory) {
        return createInEuint16(value, user, 0);
    }

    function createInEuint16(uint16 value, uint8 zone, address user) internal returns (InEuint16 memory) {
        return createInEuint16(value, user, zone);
    }

    function createInEuint16(uint16 value, address user, uint8 zone) internal returns (InEuint16 memory) {
        return abi.decode(CoFheEncryption.encodedInput(3, value, user, zone), (InEuint16));
    }

    function createInEuint32(uint32 value, address user) internal returns (InEuint32 memory) {
        return createInEuint32(value, user, 0);
    }

    function createInEuint32(uint32 value, uint8 zone, address user) internal returns (InEuint32 memory) {
        return createInEuint32(value, user, zone);
    }

    function createInEuint32(uint32 value, address user, uint8 zone) internal returns (InEuint32 memory) {
        return abi.decode(CoFheEncryption.encodedInput(4, value, user, zone), (InEuint32));
    }

    function createInEuint64(uint64 value, address user) internal returns (InEuint64 memory) {
        return createInEuint64(value, user, 0);
    }

    function createInEuint64(uint64 value, uint8 zone, address user) internal returns (InEuint64 memory) {
        return createInEuint64(value, user, zone);
    }

    function createInEuint64(uint64 value, address user, uint8 zone) internal returns (InEuint64 memory) {
        return abi.decode(CoFheEncryption.encodedInput(5, value, user, zone), (InEuint64));
    }

    function createInEuint128(uint128 value, address user) internal returns (InEuint128 memory) {
        return createInEuint128(value, user, 0);
    }

    function createInEuint128(uint128 value, uint8 zone, address user) internal returns (InEuint128 memory) {
        return createInEuint128(value, user, zone);
    }

    function createInEuint128(uint128 value, address user, uint8 zone) internal returns (InEuint128 memory) {
        return abi.decode(CoFheEncryption.encodedInput(6, value, user, zone), (InEuint128));
    }

    function createInEaddress(address value, address user) internal returns (InEaddress memory) {
        return createInEaddress(value, user, 0);
    }

    function createInEaddress(address value, uint8 zone, address user) internal returns (InEaddress memory) {
        return createInEaddress(value, user, zone);
    }

    function createInEaddress(address value, address user, uint8 zone) internal returns (InEaddress memory) {
        return abi.decode(CoFheEncryption.encodedInput(7, uint160(value), user, zone), (InEaddress));
    }
}
