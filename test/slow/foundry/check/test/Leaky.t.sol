// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/compat/mock-contracts/CoFheTest.sol";
import {Purse} from "../src/Purse.sol";

/// forge-config: default.isolate = false
contract LeakyTest is CoFheTest {
    function testLeans() public {
        Purse purse = new Purse();
        euint32 three = FHE.asEuint32(3);
        FHE.allowTransient(three, address(purse));
        purse.addHandle(three);
        assertHashValue(purse.held(), 3);
    }

    function testComputesOnALoan() public {
        assertHashValue(FHE.add(new Purse().lend(), FHE.asEuint32(1)), 6);
    }

    function testStandsAlone() public {
        Purse purse = new Purse();
        purse.add(createInEuint32(3, address(this)));
        purse.add(createInEuint32(4, address(this)));
        assertHashValue(purse.held(), 7);
    }
}
