// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {InvalidSecurityZone} from "./Errors.sol";
import {SETTINGS_SLOT} from "./Slots.sol";

/// @notice The task manager's configuration.
/// @dev The installer writes these slots itself (src/mocks/settings.ts), so the layout is shared with it.
library Settings {
    struct Layout {
        // One slot holds all that an operation reads.
        address decryptResultSigner;
        int32 zoneMin;
        int32 zoneMax;
        bool hasForkedAcl;
        bool logOps;
        address verifierSigner;
        uint64 decryptDelay;
        address owner;
        bool installed;
        // On a fork, the ACL that the real task manager used.
        address forkedAcl;
        uint256 randomDraws;
    }

    uint64 internal constant RANDOM_DELAY = type(uint64).max;

    function load() internal pure returns (Layout storage settings) {
        assembly ("memory-safe") {
            settings.slot := SETTINGS_SLOT
        }
    }

    function requireZone(int32 zone) internal view {
        Layout storage settings = load();
        (int32 min, int32 max) = (settings.zoneMin, settings.zoneMax);
        if (zone < min || zone > max) revert InvalidSecurityZone(zone, min, max);
    }
}
