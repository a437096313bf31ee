// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {InheritedTest} from "../shared/InheritedTest.sol";
import {Permission, PermissionUtils} from "../shared/PermitTypes.sol";
import {
    MockACL as ACL,
    MockTaskManager as TaskManager,
    MockThresholdNetwork as MockQueryDecrypter,
    MockZkVerifier,
    MockZkVerifierSigner
} from "../shared/PermitViews.sol";
import {UnprefixedFields} from "../shared/UnprefixedFields.sol";

/// @notice The `CoFheTest` of cofhe-mock-contracts 0.3, on this package's mocks.
// solhint-disable-next-line no-empty-blocks
abstract contract CoFheTest is InheritedTest, UnprefixedFields {}
