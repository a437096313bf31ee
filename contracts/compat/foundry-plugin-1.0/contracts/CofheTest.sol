// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {SHARE_REGISTRY_1_0} from "../../../lib/Addresses.sol";
import "../../shared/AcpPluginTest.sol";
import {ACPShareRegistry} from "./ACPShareRegistry.sol";

/// @notice The `CofheTest` of Fhenix's Foundry plugin 1.0, on this package's mocks.
abstract contract CofheTest is AcpPluginTest {
    ACPShareRegistry public acpShareRegistry = ACPShareRegistry(SHARE_REGISTRY_1_0);
}
