// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {PermitFields} from "../../shared/PermitFields.sol";
import {MockACL, MockTaskManager, MockThresholdNetwork, MockZkVerifier} from "../../shared/PermitViews.sol";
import {PluginTest} from "../../shared/PluginTest.sol";
import {CofheClient} from "./CofheClient.sol";
import {DECRYPT_RESULT_SIGNER_ADDRESS, ZK_VERIFIER_SIGNER_ADDRESS} from "./MockCoFHE.sol";

/// @notice The `CofheTest` of Fhenix's Foundry plugin 0.6, on this package's mocks.
abstract contract CofheTest is PluginTest, PermitFields {
    function createCofheClient() public returns (CofheClient) {
        return new CofheClient();
    }
}
