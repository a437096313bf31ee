// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../lib/Addresses.sol";
import {INPUT_SIGNER_KEY} from "./lib/CoFheAccounts.sol";
import {CoFheInstaller} from "./lib/CoFheInstaller.sol";
import {CoFheValues} from "./lib/CoFheValues.sol";

interface ICoFheControls {
    function setLogOps(bool enabled) external;
    function setSecurityZones(int32 min, int32 max) external;
}

/// @notice Installs the mocks, and reads their plaintexts.
abstract contract CoFheMocks {
    /// @dev The well-known development key that the mocks trust.
    uint256 internal constant COFHE_INPUT_SIGNER_KEY = INPUT_SIGNER_KEY;

    /// @dev Without via-IR, a test's own fields get their values before any constructor runs, but after this one.
    bool private _cofheIsTestItself = CoFheInstaller.install();

    constructor() {
        if (_cofheIsTestItself) CoFheInstaller.requireIsolation();
    }

    /// @notice Prints each FHE operation; `forge test -vv` shows the lines.
    function setLog(bool enabled) internal {
        ICoFheControls(TASK_MANAGER).setLogOps(enabled);
    }

    function setSecurityZones(int32 min, int32 max) internal {
        ICoFheControls(TASK_MANAGER).setSecurityZones(min, max);
    }

    /// @notice The value behind a handle. As to FHE.sol, the zero handle is 0. It reverts for an unknown handle.
    function mockStorage(uint256 handle) internal view returns (uint256) {
        return CoFheValues.read(handle);
    }

    function mockStorage(bytes32 handle) internal view returns (uint256) {
        return mockStorage(uint256(handle));
    }

    function inMockStorage(uint256 handle) internal view returns (bool) {
        return CoFheValues.has(handle);
    }

    function inMockStorage(bytes32 handle) internal view returns (bool) {
        return inMockStorage(uint256(handle));
    }
}
