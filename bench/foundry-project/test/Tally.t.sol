// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, InEuint32} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheTest} from "@fhenixprotocol/cofhe-mock-contracts/CoFheTest.sol";
import {Tally} from "../src/Workloads.sol";

contract TallyTest is CoFheTest {
    address private alice = makeAddr("alice");
    Tally private tally;

    function setUp() public {
        tally = new Tally();
    }

    function testIncrements() public {
        tally.increment();
        tally.increment();
        assertHashValue(tally.count(), 2);
    }

    function testLetsTheCallerReadTheCount() public {
        vm.prank(alice);
        tally.increment();
        assertTrue(acl.isAllowed(euint32.unwrap(tally.count()), alice));
    }

    function testFuzzSets(uint32 value) public {
        InEuint32 memory input = createInEuint32(value, alice);
        vm.prank(alice);
        tally.set(input);
        assertHashValue(tally.count(), value);
    }
}
