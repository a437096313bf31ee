// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CofheIsUnavailable, InvalidSecurityZone, OwnableUnauthorizedAccount, RetiredCall} from "./Errors.sol";
import {SETTINGS_SLOT} from "./Slots.sol";

/// @notice The task manager's configuration.
/// @dev The installer writes these slots itself (src/mocks/install/settings.ts), so the layout is shared with it.
library Settings {
    struct Layout {
        // One slot holds all that an operation reads.
        address decryptResultSigner;
        int32 zoneMin;
        int32 zoneMax;
        bool isFork;
        bool logOps;
        // `ACCESS_LIST` and `DISABLED`, which share a byte because the slot is full.
        uint8 limits;
        bool refusesRetiredCalls;
        address verifierSigner;
        uint64 decryptDelay;
        address owner;
        bool installed;
        // On a fork, the ACL of the task manager that stood at this address.
        address forkedAcl;
        uint256 randomDraws;
        // On a fork whose address book named a task manager elsewhere: that one, and its ACL.
        address bookedTaskManager;
        address bookedAcl;
    }

    uint64 internal constant RANDOM_DELAY = type(uint64).max;

    uint8 internal constant ACCESS_LIST = 1;
    uint8 internal constant DISABLED = 2;

    // Fields of the first slot, for the calls that read it in one step.
    uint256 internal constant LOG_OPS = 1 << 232;
    /// @dev The zones and the limits.
    uint256 internal constant FURTHER_RULES = (0xffffffffffffffff << 160) | (0xff << 240);

    function firstSlot() internal view returns (uint256 word) {
        assembly ("memory-safe") {
            word := sload(SETTINGS_SLOT)
        }
    }

    function load() internal pure returns (Layout storage settings) {
        assembly ("memory-safe") {
            settings.slot := SETTINGS_SLOT
        }
    }

    function has(uint8 limit) internal view returns (bool) {
        return load().limits & limit != 0;
    }

    function set(uint8 limit, bool isOn) internal {
        Layout storage settings = load();
        settings.limits = isOn ? settings.limits | limit : settings.limits & ~limit;
    }

    function requireEnabled() internal view {
        if (has(DISABLED)) revert CofheIsUnavailable();
    }

    function servesZone(int32 zone) internal view returns (bool) {
        Layout storage settings = load();
        return zone >= settings.zoneMin && zone <= settings.zoneMax;
    }

    /// @notice For what the live networks no longer take.
    function requireRetiredCalls(string memory what) internal view {
        if (load().refusesRetiredCalls) revert RetiredCall(what);
    }

    function requireZone(int32 zone) internal view {
        if (!servesZone(zone)) revert InvalidSecurityZone(zone, load().zoneMin, load().zoneMax);
    }

    /// @dev The owner is the chain's first account. Where there is none, as under Foundry, anyone may call.
    function actsAsOwner(address owner) internal view returns (bool) {
        return owner == address(0) || msg.sender == owner;
    }

    function requireOwner(address owner) internal view {
        if (!actsAsOwner(owner)) revert OwnableUnauthorizedAccount(msg.sender);
    }
}
