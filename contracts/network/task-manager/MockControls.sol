// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACL_ADDRESS} from "../../lib/Addresses.sol";
import {InvalidSecurityZone, PlaintextOutOfRange} from "../../lib/Errors.sol";
import {Grants} from "../../lib/Grants.sol";
import {FheType, Handle} from "../../lib/Handle.sol";
import {Plaintexts} from "../../lib/Plaintexts.sol";
import {Settings} from "../../lib/Settings.sol";

// The MOCK_ prefix is that of the earlier mocks, whose users call these functions.
/* solhint-disable func-name-mixedcase */

/// @notice The part of the task manager that tests and clients use, and contracts do not.
abstract contract MockControls {
    event VerifierSignerChanged(address indexed oldSigner, address indexed newSigner);
    event DecryptResultSignerChanged(address indexed oldSigner, address indexed newSigner);

    modifier onlyOwner() {
        Settings.requireOwner(Settings.load().owner);
        _;
    }

    /// @notice Zero turns the check of input signatures off.
    function setVerifierSigner(address signer) external onlyOwner {
        emit VerifierSignerChanged(Settings.load().verifierSigner, signer);
        Settings.load().verifierSigner = signer;
    }

    /// @notice Zero turns the check of decryption signatures off.
    function setDecryptResultSigner(address signer) external onlyOwner {
        emit DecryptResultSignerChanged(Settings.load().decryptResultSigner, signer);
        Settings.load().decryptResultSigner = signer;
    }

    function setSecurityZones(int32 min, int32 max) external onlyOwner {
        if (min > max) revert InvalidSecurityZone(min, min, max);
        Settings.Layout storage settings = Settings.load();
        (settings.zoneMin, settings.zoneMax) = (min, max);
    }

    function setSecurityZoneMin(int32 zone) external onlyOwner {
        Settings.Layout storage settings = Settings.load();
        if (zone > settings.zoneMax) revert InvalidSecurityZone(zone, settings.zoneMin, settings.zoneMax);
        settings.zoneMin = zone;
    }

    function setSecurityZoneMax(int32 zone) external onlyOwner {
        Settings.Layout storage settings = Settings.load();
        if (zone < settings.zoneMin) revert InvalidSecurityZone(zone, settings.zoneMin, settings.zoneMax);
        settings.zoneMax = zone;
    }

    function setLogOps(bool enabled) external {
        Settings.load().logOps = enabled;
    }

    /// @notice Gives a handle its plaintext, as the network's verifier does for an input.
    function MOCK_setInEuintKey(uint256 ctHash, uint256 value) external {
        Handle handle = Handle.wrap(ctHash);
        FheType.requireValid(handle.utype());
        if (value > FheType.maxValue(handle.utype())) revert PlaintextOutOfRange(ctHash, value);
        Plaintexts.set(handle, value);
    }

    /// @notice For the ACL, which keeps no grants of its own.
    function MOCK_grants(
        uint256 ctHash,
        address account
    ) external view returns (bool isTransient, bool isPersisted, bool isGlobal) {
        Handle handle = Handle.wrap(ctHash);
        return (Grants.isTransient(handle, account), Grants.isPersisted(handle, account), Grants.isGlobal(handle));
    }

    /// @notice The plaintext, or 0 for a handle that has none: `inMockStorage` tells the two apart.
    function mockStorage(uint256 ctHash) external view returns (uint256 value) {
        (, value) = Plaintexts.find(Handle.wrap(ctHash));
    }

    function inMockStorage(uint256 ctHash) external view returns (bool known) {
        (known, ) = Plaintexts.find(Handle.wrap(ctHash));
    }

    function MOCK_refusesRetiredCalls() external view returns (bool) {
        return Settings.load().refusesRetiredCalls;
    }

    function isInitialized() external view returns (bool) {
        return Settings.load().installed;
    }

    function logOps() external view returns (bool) {
        return Settings.load().logOps;
    }

    function owner() external view returns (address) {
        return Settings.load().owner;
    }

    function verifierSigner() external view returns (address) {
        return Settings.load().verifierSigner;
    }

    function decryptResultSigner() external view returns (address) {
        return Settings.load().decryptResultSigner;
    }

    function acl() external pure returns (address) {
        return ACL_ADDRESS;
    }

    function exists() external pure returns (bool) {
        return true;
    }
}
