// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FORK_SCOUT, TASK_MANAGER} from "../../lib/Addresses.sol";
import {COFHE_VM} from "../ICoFheVm.sol";
import {MockBytecode} from "../MockBytecode.sol";
import {MockErrors} from "../MockErrors.sol";
import {NO_FORK_MARK, testFlagSlot} from "./CoFheAccounts.sol";

/// @notice Puts the mocks in place for a Solidity test.
library CoFheInstaller {
    address private constant ISOLATION_PROBE = address(uint160(uint256(keccak256("hardhat-cofhe.IsolationProbe"))));

    /// @notice Call it while the test is created, which keeps the mocks' bytecode out of the test's own code.
    /// @return isTestItself Whether the runner has created this contract, and the mocks were not there before.
    function install() internal returns (bool isTestItself) {
        // solhint-disable-next-line avoid-tx-origin
        bool isCreatedByTest = msg.sender != tx.origin;
        // A test may create a second such contract, as the handler of an invariant test. The mocks' state stays.
        bool isFirst = FORK_SCOUT.code.length == 0;
        if (isFirst) {
            _requireTransientStorage();
            MockBytecode.install(COFHE_VM);
            (bool isOnFork, ) = address(COFHE_VM).staticcall(abi.encodeCall(COFHE_VM.activeFork, ()));
            if (!isOnFork) COFHE_VM.etch(NO_FORK_MARK, hex"00");
        }
        MockErrors.addToAbi();
        _flagAsTest(address(this));
        if (isCreatedByTest) _flagAsTest(msg.sender);
        return isFirst && !isCreatedByTest;
    }

    /// @notice Call it after `install`, whose call left a mark in the probe's transient storage.
    /// @dev Only the test contract's own calls are isolated, so in one that a test creates this would always fail.
    function requireIsolation() internal {
        (, bytes memory leftOver) = ISOLATION_PROBE.call("");
        require(
            bytes32(leftOver) == 0,
            "CoFheTest: set isolate = true in foundry.toml, or test.solidity.isolate in a Hardhat 3 config. Without it a whole test is one transaction, so transient permissions leak between calls and hide a missing FHE.allowThis."
        );
    }

    function _requireTransientStorage() private {
        // TLOAD(0), then TSTORE(0, 1), then return what was loaded. As bytecode, it needs no EVM version of the user.
        COFHE_VM.etch(ISOLATION_PROBE, hex"5f5c5f5260015f5d60205ff3");
        (bool ran, ) = ISOLATION_PROBE.call("");
        require(ran, "CoFheTest: CoFHE needs transient storage. Set evm_version to cancun or later in foundry.toml.");
    }

    function _flagAsTest(address account) private {
        COFHE_VM.store(TASK_MANAGER, testFlagSlot(account), bytes32(uint256(1)));
    }
}
