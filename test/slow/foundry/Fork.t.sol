// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Test} from "forge-std/Test.sol";
import {CoFheTestBase} from "hardhat-cofhe/contracts/foundry/CoFheTestBase.sol";
import {TASK_MANAGER} from "hardhat-cofhe/contracts/lib/Addresses.sol";

interface IForkedTaskManager {
    function isAllowed(uint256 handle, address account) external view returns (bool);
    function isPubliclyAllowed(uint256 handle) external view returns (bool);
    function getDecryptResultSafe(uint256 handle) external view returns (uint256, bool);
}

/// Runs on a fork of a node that test/support/forked-network.js has set up: with --fork-url, or selected in `setUp`.
contract ForkTest is Test, CoFheTestBase {
    IForkedTaskManager private constant MOCK = IForkedTaskManager(TASK_MANAGER);

    function setUp() public {
        string memory url = vm.envOr("SELECT_FORK", string(""));
        if (bytes(url).length != 0) vm.createSelectFork(url);
    }

    function testAForkThatIsSelectedLater() public {
        string memory url = vm.envOr("SELECT_LATER", string(""));
        vm.skip(bytes(url).length == 0);
        assertFalse(MOCK.isPubliclyAllowed(vm.envUint("PUBLIC")));
        vm.createSelectFork(url);
        testGrantsAndResultsHold();
    }

    function testGrantsAndResultsHold() public view {
        address holder = vm.envAddress("HOLDER");
        assertTrue(MOCK.isAllowed(vm.envUint("GRANTED"), holder));
        assertFalse(MOCK.isAllowed(vm.envUint("GRANTED"), address(this)));
        assertTrue(MOCK.isPubliclyAllowed(vm.envUint("PUBLIC")));
        assertHashAllowed(vm.envUint("GRANTED"), holder);
        assertHashNotAllowed(vm.envUint("GRANTED"), address(this));
        (uint256 value, bool published) = MOCK.getDecryptResultSafe(vm.envUint("PUBLIC"));
        assertTrue(published);
        assertEq(value, 77);
    }
}

contract EarlyForkTest is Test, CoFheTestBase {
    string private url = vm.envOr("SELECT_LATER", string(""));

    constructor() {
        if (bytes(url).length != 0) vm.createSelectFork(url);
    }

    function testAForkThatTheConstructorSelects() public {
        vm.skip(bytes(url).length == 0);
        assertTrue(IForkedTaskManager(TASK_MANAGER).isPubliclyAllowed(vm.envUint("PUBLIC")));
    }
}
