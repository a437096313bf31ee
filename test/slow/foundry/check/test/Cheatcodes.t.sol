// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE, TASK_MANAGER_ADDRESS} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {IFeed, Purse} from "../src/Purse.sol";

/// Its own bug is none of the project's.
contract Careless {
    euint32 private value;

    function set() external {
        value = FHE.asEuint32(1);
    }
}

contract Feed {
    function price(uint256 asset) external pure returns (uint32) {
        return uint32(asset);
    }
}

contract Helper is Test {
    function callAs(address sender, Purse purse) external {
        vm.prank(sender);
        purse.forgetThroughHandler();
    }
}

contract CheatcodesTest is Test, CoFheTest {
    Purse private purse;
    address private alice = makeAddr("alice");
    uint256 private heard;

    event Added(address who);

    function setUp() public {
        purse = new Purse();
    }

    function told(uint256 number) external {
        assertEq(number, 3);
        heard += number;
    }

    function lend() external {
        euint32 three = FHE.asEuint32(3);
        FHE.allowTransient(three, address(purse));
        purse.addHandle(three);
    }

    function callAndRevert() external {
        purse.forgetInUndoneCall();
        vm.warp(77);
        revert("undone");
    }

    function testPranks() public {
        vm.prank(alice);
        purse.forgetAfterPrank();
        vm.expectRevert("not the owner");
        purse.forgetAfterPrank();
        vm.startPrank(alice);
        purse.noteOrigin();
        assertEq(purse.origin(), DEFAULT_SENDER);
        assertEq(new Purse().owner(), alice);
        vm.stopPrank();
        vm.prank(alice, alice);
        purse.noteOrigin();
        assertEq(purse.origin(), alice);
        vm.broadcast(0xb0b);
        assertEq(new Purse().owner(), vm.addr(0xb0b));
    }

    function testClock() public {
        skip(1 days);
        vm.roll(50);
        vm.txGasPrice(7);
        purse.forgetLater();
        vm.assertEq(tx.gasprice, 7);
    }

    function testEther() public {
        hoax(alice, 3 ether);
        purse.forgetIfPaid{value: 1 ether}();
        assertEq(alice.balance, 2 ether);
    }

    function testStore() public {
        vm.store(address(purse), bytes32(uint256(2)), bytes32(uint256(7)));
        purse.forgetAtStage();
    }

    function testMockedCalls() public {
        Feed feed = new Feed();
        vm.mockCall(address(feed), abi.encodeCall(IFeed.price, (1)), abi.encode(40));
        vm.mockCallRevert(address(feed), abi.encodeCall(IFeed.price, (2)), "no");
        purse.forgetPrice(IFeed(address(feed)));
        assertHashValue(purse.lost(), 43);
        assertEq(feed.price(1), 40);
        vm.clearMockedCalls();
        assertEq(feed.price(1), 1);
    }

    function testLinkedLibrary() public {
        purse.forgetHalf();
    }

    function testCallback() public {
        purse.forgetAfterCallback();
        assertEq(heard, 3);
    }

    function testDependency() public {
        purse.forgetInDependency();
        new Careless().set();
    }

    function testEventsAndReverts() public {
        vm.expectEmit();
        emit Added(address(this));
        purse.add(createInEuint32(5, address(this)));
        vm.expectRevert("refused");
        purse.refuse();
        vm.expectRevert("undone");
        this.callAndRevert();
        assertEq(vm.getBlockTimestamp(), 77);
        assertEq(purse.stage(), 0);
    }

    function testSnapshots() public {
        uint256 empty = vm.snapshotState();
        for (uint32 i = 1; i < 3; ++i) {
            purse.add(createInEuint32(i, address(this)));
            assertHashValue(purse.held(), i);
            vm.revertToState(empty);
        }
    }

    function testOwnOperations() public {
        this.lend();
        euint32 four = FHE.asEuint32(4);
        FHE.allow(four, address(purse));
        purse.addHandle(four);
        assertHashValue(purse.held(), 7);
    }

    function testAHelper() public {
        new Helper().callAs(alice, purse);
    }

    function testAtTheHelpersAddress() public {
        new Purse().forgetAtReusedAddress();
    }

    function testOtherDeployments() public {
        deployCodeTo("Cheatcodes.t.sol:Careless", address(0x77));
        new Purse{salt: bytes32(uint256(1))}().forgetWherePlaced();
    }

    function testFuzzAdds(uint32 amount) public {
        purse.add(createInEuint32(amount, address(this)));
    }

    function testThatFails() public {
        purse.forgetInFailedTest();
        assertEq(purse.stage(), 1, "the stage");
    }

    function testUnknownCheatcode() public {
        purse.forgetBeforeUnknown();
        vm.copyStorage(address(purse), address(1234));
    }

    function testCountsGas() public {
        uint256 before = gasleft();
        purse.noteOrigin();
        vm.assertLt(before - gasleft(), 1e6);
    }

    function testSkipped() public {
        vm.skip(true);
    }
}

contract BlockedSetUpTest is Test, CoFheTest {
    function setUp() public {
        vm.blobBaseFee(2);
    }

    function testOne() public view {
        assertGt(block.blobbasefee, 0);
    }
}

contract OtherMocksTest is Test {
    function testOnAStub() public {
        vm.etch(TASK_MANAGER_ADDRESS, hex"00");
    }
}
