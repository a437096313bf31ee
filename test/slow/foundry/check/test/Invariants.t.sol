// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Test} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {Dial, Ledger, LockedLedger, OpenLedger, PickyLedger, Staged} from "../src/Ledgers.sol";

abstract contract LedgerTest is Test, CoFheTest {
    Ledger internal ledger;
    address internal alice = makeAddr("alice");
    address internal bob = makeAddr("bob");

    function _sum() internal view returns (uint256) {
        return getHashValue(ledger.balanceOf(alice)) + getHashValue(ledger.balanceOf(bob));
    }
}

/// forge-config: default.invariant.depth = 0
contract SoundTest is LedgerTest {
    function setUp() public {
        ledger = new Ledger();
        targetSender(alice);
        targetSender(bob);
    }

    function invariantSum() public view {
        assertEq(getHashValue(ledger.total()), _sum());
    }

    function invariantOwnersRead() public view {
        if (getHashValue(ledger.balanceOf(alice)) == 0) return;
        assertHashAllowed(ledger.balanceOf(alice), alice);
    }

    function invariantNeedsForge() public view {
        assertLe(ledger.calls(), vm.envOr("MOST_CALLS", type(uint256).max));
    }
}

/// forge-config: default.invariant.depth = 0
contract AnySenderTest is LedgerTest {
    function setUp() public {
        ledger = new Ledger();
    }

    function invariantSum() public view {
        assertEq(getHashValue(ledger.total()), _sum()); // to review
    }

    function invariantFewCalls() public view {
        require(ledger.calls() < 3, "too many"); // finds broken-invariant: too many
    }
}

/// forge-config: default.invariant.depth = 0
contract PickyTest is LedgerTest {
    function setUp() public {
        ledger = new PickyLedger();
        targetSender(alice);
    }

    function invariantSum() external view {
        _assertCovered(); // finds broken-invariant: covered: 0 < 24715069
    }

    function _assertCovered() private view {
        assertGe(getHashValue(ledger.total()), _sum(), "covered");
    }
}

/// forge-config: default.invariant.depth = 0
contract TheftTest is LedgerTest {
    /// The written test needs another name for each account that it calls so.
    address internal constant ALICE = address(0xdead);
    address internal constant OPEN_LEDGER = address(0xbeef);

    function setUp() public {
        ledger = new OpenLedger();
        vm.prank(bob);
        ledger.deposit(createInEuint32(50, bob));
        excludeSender(bob);
    }

    function invariantBobKeepsHis() public view {
        assertHashValue(ledger.balanceOf(bob), 50, "bob's"); // finds broken-invariant: bob's: expected 50, but the handle holds 0
    }
}

/// forge-config: default.invariant.depth = 0
contract AfterATestTest is LedgerTest {
    function setUp() public {
        ledger = new LockedLedger();
    }

    function testUnlocks() public {
        vm.store(address(ledger), bytes32(uint256(3)), bytes32(uint256(1)));
        assertEq(ledger.calls(), 0);
    }

    function invariantCounts() public view {
        assertLt(ledger.calls(), 1000); // finds broken-invariant: assertion failed: 1000 >= 1000
    }
}

/// forge-config: default.invariant.depth = 0
contract ManyTest is Test {
    Dial private dial = new Dial();

    function invariantReadsNothing() public pure {
        assertTrue(true);
    }

    /* solhint-disable no-empty-blocks */
    function test01() public {}

    function test02() public {}

    function test03() public {}

    function test04() public {}

    function test05() public {}

    function test06() public {}

    function test07() public {}

    function test08() public {}

    function test09() public {}

    function test10() public {}

    function test11() public {}

    function test12() public {}

    function test13() public {}

    function test14() public {}

    function test15() public {}

    function test16() public {}

    function test17() public {}

    function testExternal() external {}
}

abstract contract DialTest is Test {
    Dial internal dial = new Dial();

    function _only(bytes4 selector) internal pure returns (bytes4[] memory selectors) {
        selectors = new bytes4[](1);
        selectors[0] = selector;
    }
}

contract MockDial is Dial {} // solhint-disable-line no-empty-blocks

/// forge-config: default.invariant.depth = 0
contract ChosenTest is DialTest {
    function setUp() public {
        targetSelector(FuzzSelector(address(dial), _only(Dial.turn.selector)));
    }

    function invariantInRange() public view {
        assertLt(dial.position(), 3);
    }
}

/// forge-config: default.invariant.depth = 0
contract ArtifactTest is DialTest {
    function setUp() public {
        targetArtifactSelector(FuzzArtifactSelector("src/Ledgers.sol:Dial", _only(Dial.turn.selector)));
    }

    function invariantInRange() public view {
        assertLt(dial.position(), 3);
    }
}

/// forge-config: default.invariant.depth = 0
contract ElsewhereTest is DialTest {
    function setUp() public {
        excludeContract(address(dial));
        new Ledger();
    }

    function invariantInRange() public view {
        assertLt(dial.position(), 3);
    }
}

/// forge-config: default.invariant.depth = 0
contract MockedTest is DialTest {
    function setUp() public {
        dial = new MockDial();
        targetSelector(FuzzSelector(address(dial), _only(Dial.force.selector)));
    }

    function invariantInRange() public view {
        assertLt(dial.position(), 3); // finds broken-invariant: assertion failed: 8 >= 3
    }
}

/// forge-config: default.invariant.depth = 0
contract ExcludedTest is DialTest {
    function setUp() public {
        excludeSelector(FuzzSelector(address(dial), _only(Dial.jam.selector)));
        excludeSender(address(this));
    }

    function testHandsOver() public {
        dial.hand(makeAddr("heir"));
    }

    function invariantInRange() public view {
        assertLt(dial.position(), 3); // to review
    }
}

contract Handler is CoFheTest {
    Ledger private immutable handled;
    uint256 public deposits;

    constructor(Ledger ledger) {
        handled = ledger;
    }

    function deposit(uint16 amount) external {
        handled.deposit(createInEuint32(amount, address(this)));
        deposits += amount;
    }
}

/// forge-config: default.invariant.runs = 1
/// forge-config: default.invariant.depth = 4
contract HandlerTest is LedgerTest {
    Handler private handler;

    function setUp() public {
        ledger = new Ledger();
        handler = new Handler(ledger);
        targetContract(address(handler));
    }

    function invariantGhost() public view {
        assertEq(getHashValue(ledger.total()), handler.deposits());
    }

    function invariantNoGhost() public view {
        assertGe(getHashValue(ledger.total()), _sum());
    }
}

contract StagedTest is Test, CoFheTest {
    function setUp() public {
        vm.etch(address(0x5747ed), type(Staged).runtimeCode);
        vm.store(address(0x5747ed), bytes32(uint256(1)), bytes32(uint256(0x5ca1ab1e)));
    }

    function testIsOpen() public view {
        assertGt(Staged(address(0x5747ed)).stage(), 0);
    }
}
