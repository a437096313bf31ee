// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Test} from "forge-std/Test.sol";
import {ICoFheControls} from "../../foundry/CoFheMocks.sol";
import {CoFheInstaller} from "../../foundry/lib/CoFheInstaller.sol";
import {TASK_MANAGER, ZK_VERIFIER} from "../../lib/Addresses.sol";

/// @notice What all of Fhenix's test bases have. Unlike `CoFheTestBase`, they run with `isolate` or without it.
abstract contract FhenixTest is Test {
    /// @notice Tests prank it to change a setting. These mocks have no owner, so anyone may.
    address public constant TM_ADMIN = address(128);

    address internal constant ZK_VERIFIER_ADDRESS = ZK_VERIFIER;

    /// @dev A field and not a constructor, so that the mocks are there when the test's own fields get their values.
    bool private _cofheInstallation = CoFheInstaller.install();

    function _cofheServeFhenixZones() internal {
        ICoFheControls(TASK_MANAGER).setSecurityZones(0, 1);
    }

    function _cofheSetLog(bool enabled) internal {
        ICoFheControls(TASK_MANAGER).setLogOps(enabled);
    }
}
