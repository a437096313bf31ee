// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {UnsupportedType} from "./Errors.sol";

/// @notice The name of a ciphertext.
/// @dev 240 bits of hash | 1 bit: trivially encrypted | 7 bits: type | 8 bits: security zone
type Handle is uint256;

using Handles for Handle global;

/// @notice The encrypted types, by the ids that CoFHE gives them.
library FheType {
    uint256 internal constant EBOOL = 0;
    uint256 internal constant EADDRESS = 7;
    uint256 internal constant EUINT256 = 8;

    /// @dev One bit an id: 0, and 2 to 8. The network has dropped 8, euint256; cofhe-contracts 0.0.13 has it.
    uint256 private constant VALID = 0x1fd;

    /// @dev 256 less the width, one byte an id.
    bytes32 private constant UNUSED_BITS = hex"ff_00_f8_f0_e0_c0_80_60_00";

    function isValid(uint256 utype) internal pure returns (bool) {
        return (VALID >> utype) & 1 != 0;
    }

    function requireValid(uint256 utype) internal pure {
        if (!isValid(utype)) revert UnsupportedType(utype);
    }

    function bits(uint256 utype) internal pure returns (uint256) {
        return 256 - uint256(uint8(UNUSED_BITS[utype]));
    }

    function maxValue(uint256 utype) internal pure returns (uint256) {
        return type(uint256).max >> uint8(UNUSED_BITS[utype]);
    }
}

library Handles {
    uint256 internal constant TRIVIAL = 0x80;
    uint256 private constant METADATA = 0xffff;
    uint256 private constant TYPE_AND_ZONE = 0x7fff;

    function pack(uint256 hash, uint256 typeByte, uint8 zoneByte) internal pure returns (Handle) {
        return Handle.wrap((hash & ~METADATA) | (typeByte << 8) | zoneByte);
    }

    function raw(Handle self) internal pure returns (uint256) {
        return Handle.unwrap(self);
    }

    function utype(Handle self) internal pure returns (uint256) {
        return (Handle.unwrap(self) >> 8) & 0x7f;
    }

    function zone(Handle self) internal pure returns (int8) {
        return int8(uint8(Handle.unwrap(self)));
    }

    function sharesTypeAndZone(Handle self, Handle other) internal pure returns (bool) {
        return (Handle.unwrap(self) ^ Handle.unwrap(other)) & TYPE_AND_ZONE == 0;
    }
}
