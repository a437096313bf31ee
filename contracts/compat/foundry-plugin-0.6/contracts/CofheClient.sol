// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {PermitClient, SharedPermitExport} from "../../shared/PermitClient.sol";
import {Permission, PermissionUtils} from "../../shared/PermitTypes.sol";

// The names with an underscore are Fhenix's.
/* solhint-disable func-name-mixedcase */

/// @notice The `CofheClient` of Fhenix's Foundry plugin 0.6, on this package's mocks. It adds the inputs of
/// cofhe-contracts 0.1.4, which are the handle and the signature of an `InE…` struct.
contract CofheClient is PermitClient {
    function createInEbool_asHashPlusProof(bool value) public returns (externalEbool, bytes memory) {
        InEbool memory input = createInEbool(value);
        return (externalEbool.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEuint8_asHashPlusProof(uint8 value) public returns (externalEuint8, bytes memory) {
        InEuint8 memory input = createInEuint8(value);
        return (externalEuint8.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEuint16_asHashPlusProof(uint16 value) public returns (externalEuint16, bytes memory) {
        InEuint16 memory input = createInEuint16(value);
        return (externalEuint16.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEuint32_asHashPlusProof(uint32 value) public returns (externalEuint32, bytes memory) {
        InEuint32 memory input = createInEuint32(value);
        return (externalEuint32.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEuint64_asHashPlusProof(uint64 value) public returns (externalEuint64, bytes memory) {
        InEuint64 memory input = createInEuint64(value);
        return (externalEuint64.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEuint128_asHashPlusProof(uint128 value) public returns (externalEuint128, bytes memory) {
        InEuint128 memory input = createInEuint128(value);
        return (externalEuint128.wrap(bytes32(input.ctHash)), input.signature);
    }

    function createInEaddress_asHashPlusProof(address value) public returns (externalEaddress, bytes memory) {
        InEaddress memory input = createInEaddress(value);
        return (externalEaddress.wrap(bytes32(input.ctHash)), input.signature);
    }
}
