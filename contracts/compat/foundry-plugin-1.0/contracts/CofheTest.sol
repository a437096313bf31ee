// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {ADDRESS_BOOK, SHARE_REGISTRY_1_0, TASK_MANAGER} from "../../../lib/Addresses.sol";
import {AcpFields} from "../../shared/AcpFields.sol";
import {
    ACPShareRegistry,
    MockCoFHEAddressBook,
    MockACL,
    MockTaskManager,
    MockThresholdNetwork,
    MockZkVerifier
} from "../../shared/AcpViews.sol";
import {PluginTest} from "../../shared/PluginTest.sol";
import {CofheClient} from "./CofheClient.sol";
import {DECRYPT_RESULT_SIGNER_ADDRESS, ZK_VERIFIER_SIGNER_ADDRESS} from "./MockCoFHE.sol";

/// @notice The `CofheTest` of Fhenix's Foundry plugin 0.7 to 1.0, on this package's mocks.
abstract contract CofheTest is PluginTest, AcpFields {
    address internal constant MOCKS_TASK_MANAGER_ADDRESS = TASK_MANAGER;

    MockCoFHEAddressBook public mockAddressBook = MockCoFHEAddressBook(ADDRESS_BOOK);
    ACPShareRegistry public acpShareRegistry = ACPShareRegistry(SHARE_REGISTRY_1_0);

    function createCofheClient() public returns (CofheClient) {
        return new CofheClient();
    }
}
