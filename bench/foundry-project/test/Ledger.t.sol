// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CoFheTest} from "@fhenixprotocol/cofhe-mock-contracts/CoFheTest.sol";
import {Ledger} from "../src/Workloads.sol";

contract LedgerTest is CoFheTest {
    address private alice = makeAddr("alice");
    Ledger private ledger;

    function setUp() public {
        ledger = new Ledger();
    }

    function testTransfers() public {
        ledger.transfer(alice, 30);
        assertHashValue(ledger.balanceOf(alice), 30);
        assertHashValue(ledger.balanceOf(address(this)), 1e15 - 30);
    }

    function testFuzzSendsNoMoreThanItHas(uint64 amount) public {
        ledger.transfer(alice, amount);
        assertHashValue(ledger.balanceOf(alice), amount > 1e15 ? 0 : amount);
    }
}
