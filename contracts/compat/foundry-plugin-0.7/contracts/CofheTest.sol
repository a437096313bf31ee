// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {SHARE_REGISTRY_0_7} from "../../../lib/Addresses.sol";
import "../../shared/AcpPluginTest.sol";
import {ACPShareRegistry} from "./ACPShareRegistry.sol";

/// @notice The `CofheTest` of Fhenix's Foundry plugin 0.7 and 0.8, on this package's mocks.
abstract contract CofheTest is AcpPluginTest {
    ACPShareRegistry public acpShareRegistry = ACPShareRegistry(SHARE_REGISTRY_0_7);

    constructor() {
        mockAcl.setShareRegistry(SHARE_REGISTRY_0_7);
    }
}
