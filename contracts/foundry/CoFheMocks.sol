// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FORK_SCOUT, TASK_MANAGER} from "../lib/Addresses.sol";
import {Handles} from "../lib/Handle.sol";
import {Plaintexts} from "../lib/Plaintexts.sol";
import {PLAINTEXTS_SLOT} from "../lib/Slots.sol";
import {CoFheForkScout} from "./CoFheForkScout.sol";
import {COFHE_VM} from "./ICoFheVm.sol";
import {MockBytecode} from "./MockBytecode.sol";

interface ICoFheControls {
    function setLogOps(bool enabled) external;
    function setSecurityZones(int32 min, int32 max) external;
}

/// @notice Installs the mocks, and reads and writes their plaintexts.
/// @dev Plaintexts go through cheatcodes, because a call would use up a pending vm.prank or vm.expectRevert.
abstract contract CoFheMocks {
    address private constant ISOLATION_PROBE = address(uint160(uint256(keccak256("hardhat-cofhe.IsolationProbe"))));

    /// @dev The well-known development key that the mocks trust.
    uint256 internal constant COFHE_INPUT_SIGNER_KEY =
        0x6c8d7f768a6bb4aafe85e8a2f5a9680355239c7e14646ed62b044e39de154512;

    uint256 private _inputCount;

    constructor() {
        // A test may create a second such contract, as the handler of an invariant test. The mocks' state stays.
        if (FORK_SCOUT.code.length != 0) return;
        MockBytecode.install(COFHE_VM);
        COFHE_VM.etch(FORK_SCOUT, type(CoFheForkScout).runtimeCode);
        COFHE_VM.makePersistent(FORK_SCOUT);
        COFHE_VM.allowCheatcodes(FORK_SCOUT);
        // Only the test contract's own calls are isolated, so in one that a test creates the probe would always fail.
        // solhint-disable-next-line avoid-tx-origin
        if (msg.sender == tx.origin) _requireIsolation();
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
        if (handle == 0) return 0;
        if (!inMockStorage(handle)) revert(_unknownHandle(handle));
        return _load(_slotOf(handle)) ^ Plaintexts.TOP_BIT;
    }

    function mockStorage(bytes32 handle) internal view returns (uint256) {
        return mockStorage(uint256(handle));
    }

    function inMockStorage(uint256 handle) internal view returns (bool) {
        return _load(_slotOf(handle)) != 0 || _load(_slotOf(handle) + 1) != 0;
    }

    function inMockStorage(bytes32 handle) internal view returns (bool) {
        return inMockStorage(uint256(handle));
    }

    /// @dev A new input's handle, with its plaintext stored.
    function _cofheNewInput(uint256 value, uint8 utype, uint8 zone) internal returns (uint256 handle) {
        handle = Handles.pack(uint256(keccak256(abi.encode(address(this), ++_inputCount, value))), utype, zone).raw();
        _cofheStore(handle, value);
    }

    /// @dev For values below 2**255, which take one slot.
    function _cofheStore(uint256 handle, uint256 value) internal {
        COFHE_VM.store(TASK_MANAGER, bytes32(_slotOf(handle)), bytes32(value ^ Plaintexts.TOP_BIT));
    }

    function _cofheSign(uint256 privateKey, bytes32 digest) internal pure returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = COFHE_VM.sign(privateKey, digest);
        return abi.encodePacked(r, s, v);
    }

    function _requireIsolation() private {
        // TLOAD(0), then TSTORE(0, 1), then return what was loaded. As bytecode, it needs no EVM version of the user.
        COFHE_VM.etch(ISOLATION_PROBE, hex"5f5c5f5260015f5d60205ff3");
        (bool ran, ) = ISOLATION_PROBE.call("");
        require(ran, "CoFheTest: CoFHE needs transient storage. Set evm_version to cancun or later in foundry.toml.");
        (, bytes memory leftOver) = ISOLATION_PROBE.call("");
        require(
            bytes32(leftOver) == 0,
            "CoFheTest: set isolate = true in foundry.toml, or test.solidity.isolate in a Hardhat 3 config. Without it a whole test is one transaction, so transient permissions leak between calls and hide a missing FHE.allowThis."
        );
    }

    function _load(uint256 slot) private view returns (uint256) {
        return uint256(COFHE_VM.load(TASK_MANAGER, bytes32(slot)));
    }

    function _slotOf(uint256 handle) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(handle, PLAINTEXTS_SLOT)));
    }

    function _unknownHandle(uint256 handle) private pure returns (string memory) {
        return string.concat("CoFheTest: no plaintext is known for the handle ", COFHE_VM.toString(bytes32(handle)));
    }
}
