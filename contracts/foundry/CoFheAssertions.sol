// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ebool, euint8, euint16, euint32, euint64, euint128, eaddress} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheMocks} from "./CoFheMocks.sol";
import {CoFheValues} from "./lib/CoFheValues.sol";

/// @notice Asserts the value behind a handle. A failure shows the expected and the actual value.
/// @dev A handle unwraps to a uint256 or a bytes32, by the release of cofhe-contracts, and both have an overload.
abstract contract CoFheAssertions is CoFheMocks {
    function assertHashValue(ebool handle, bool value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(ebool handle, bool value, string memory message) internal view {
        assertHashValue(ebool.unwrap(handle), value ? 1 : 0, message);
    }

    function assertHashValue(euint8 handle, uint8 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint8 handle, uint8 value, string memory message) internal view {
        assertHashValue(euint8.unwrap(handle), value, message);
    }

    function assertHashValue(euint16 handle, uint16 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint16 handle, uint16 value, string memory message) internal view {
        assertHashValue(euint16.unwrap(handle), value, message);
    }

    function assertHashValue(euint32 handle, uint32 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint32 handle, uint32 value, string memory message) internal view {
        assertHashValue(euint32.unwrap(handle), value, message);
    }

    function assertHashValue(euint64 handle, uint64 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint64 handle, uint64 value, string memory message) internal view {
        assertHashValue(euint64.unwrap(handle), value, message);
    }

    function assertHashValue(euint128 handle, uint128 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(euint128 handle, uint128 value, string memory message) internal view {
        assertHashValue(euint128.unwrap(handle), value, message);
    }

    function assertHashValue(eaddress handle, address value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(eaddress handle, address value, string memory message) internal view {
        assertHashValue(eaddress.unwrap(handle), uint160(value), message);
    }

    function assertHashValue(bytes32 handle, uint256 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(bytes32 handle, uint256 value, string memory message) internal view {
        assertHashValue(uint256(handle), value, message);
    }

    function assertHashValue(uint256 handle, uint256 value) internal view {
        assertHashValue(handle, value, "");
    }

    function assertHashValue(uint256 handle, uint256 value, string memory message) internal view {
        CoFheValues.assertIs(handle, value, message, "assertHashValue");
    }
}
