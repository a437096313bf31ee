// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {InheritedTest} from "../../shared/InheritedTest.sol";
import {PermitFields} from "../../shared/PermitFields.sol";
import {Permission, PermissionUtils} from "../../shared/PermitTypes.sol";
import {
    MockACL,
    MockTaskManager,
    MockThresholdNetwork,
    MockZkVerifier,
    MockZkVerifierSigner
} from "../../shared/PermitViews.sol";

/// @notice The `CoFheTest` of the CoFHE SDK's mock-contracts up to 0.4, on this package's mocks.
abstract contract CoFheTest is InheritedTest, PermitFields {
    function decryptForTxWithoutPermit(
        uint256 handle
    ) internal view returns (bool allowed, string memory error, uint256 value) {
        return mockThresholdNetwork.decryptForTxWithoutPermit(handle);
    }

    function decryptForTxWithPermit(
        uint256 handle,
        Permission memory permission
    ) internal view returns (bool allowed, string memory error, uint256 value) {
        return mockThresholdNetwork.decryptForTxWithPermit(handle, permission);
    }
}
