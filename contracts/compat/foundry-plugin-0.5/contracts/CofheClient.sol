// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Tests that import this file whole rely on these names.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {PermitClient, SharedPermitExport} from "../../shared/PermitClient.sol";
import {Permission, PermissionUtils} from "../../shared/PermitTypes.sol";

/// @notice The `CofheClient` of Fhenix's Foundry plugin 0.5, on this package's mocks.
// solhint-disable-next-line no-empty-blocks
contract CofheClient is PermitClient {}
