// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CoFheTest} from "@fhenixprotocol/cofhe-mock-contracts/CoFheTest.sol";
import {Auction} from "../src/Workloads.sol";

contract AuctionTest is CoFheTest {
    Auction private auction;

    function setUp() public {
        auction = new Auction();
    }

    function testKeepsTheOpeningBid() public {
        auction.settle(7, 0);
        assertHashValue(auction.best(), 7);
    }

    function testFindsTheHighestBid() public {
        auction.settle(7, 20);
        assertHashValue(auction.best(), 27);
    }
}
