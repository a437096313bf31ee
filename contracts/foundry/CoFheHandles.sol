// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ebool, euint8, euint16, euint32, euint64, euint128, eaddress} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheMocks} from "./CoFheMocks.sol";
import {CoFheReaders} from "./lib/CoFheReaders.sol";

/// @notice Gives the value behind a handle, which is 0 for a variable that was never set, and asserts who may read it.
/// @dev Numbers come as uint256, so that a sum of them cannot overflow.
abstract contract CoFheHandles is CoFheMocks {
    function getHashValue(ebool handle) internal view returns (bool) {
        return mockStorage(ebool.unwrap(handle)) != 0;
    }

    function getHashValue(euint8 handle) internal view returns (uint256) {
        return mockStorage(euint8.unwrap(handle));
    }

    function getHashValue(euint16 handle) internal view returns (uint256) {
        return mockStorage(euint16.unwrap(handle));
    }

    function getHashValue(euint32 handle) internal view returns (uint256) {
        return mockStorage(euint32.unwrap(handle));
    }

    function getHashValue(euint64 handle) internal view returns (uint256) {
        return mockStorage(euint64.unwrap(handle));
    }

    function getHashValue(euint128 handle) internal view returns (uint256) {
        return mockStorage(euint128.unwrap(handle));
    }

    function getHashValue(eaddress handle) internal view returns (address) {
        return address(uint160(mockStorage(eaddress.unwrap(handle))));
    }

    function assertHashAllowed(ebool handle, address account) internal view {
        assertHashAllowed(ebool.unwrap(handle), account);
    }

    function assertHashAllowed(euint8 handle, address account) internal view {
        assertHashAllowed(euint8.unwrap(handle), account);
    }

    function assertHashAllowed(euint16 handle, address account) internal view {
        assertHashAllowed(euint16.unwrap(handle), account);
    }

    function assertHashAllowed(euint32 handle, address account) internal view {
        assertHashAllowed(euint32.unwrap(handle), account);
    }

    function assertHashAllowed(euint64 handle, address account) internal view {
        assertHashAllowed(euint64.unwrap(handle), account);
    }

    function assertHashAllowed(euint128 handle, address account) internal view {
        assertHashAllowed(euint128.unwrap(handle), account);
    }

    function assertHashAllowed(eaddress handle, address account) internal view {
        assertHashAllowed(eaddress.unwrap(handle), account);
    }

    function assertHashAllowed(bytes32 handle, address account) internal view {
        assertHashAllowed(uint256(handle), account);
    }

    function assertHashAllowed(uint256 handle, address account) internal view {
        CoFheReaders.assertAllowed(handle, account, true, "assertHashAllowed");
    }

    function assertHashNotAllowed(ebool handle, address account) internal view {
        assertHashNotAllowed(ebool.unwrap(handle), account);
    }

    function assertHashNotAllowed(euint8 handle, address account) internal view {
        assertHashNotAllowed(euint8.unwrap(handle), account);
    }

    function assertHashNotAllowed(euint16 handle, address account) internal view {
        assertHashNotAllowed(euint16.unwrap(handle), account);
    }

    function assertHashNotAllowed(euint32 handle, address account) internal view {
        assertHashNotAllowed(euint32.unwrap(handle), account);
    }

    function assertHashNotAllowed(euint64 handle, address account) internal view {
        assertHashNotAllowed(euint64.unwrap(handle), account);
    }

    function assertHashNotAllowed(euint128 handle, address account) internal view {
        assertHashNotAllowed(euint128.unwrap(handle), account);
    }

    function assertHashNotAllowed(eaddress handle, address account) internal view {
        assertHashNotAllowed(eaddress.unwrap(handle), account);
    }

    function assertHashNotAllowed(bytes32 handle, address account) internal view {
        assertHashNotAllowed(uint256(handle), account);
    }

    function assertHashNotAllowed(uint256 handle, address account) internal view {
        CoFheReaders.assertAllowed(handle, account, false, "assertHashNotAllowed");
    }
}
