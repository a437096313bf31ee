// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Auction} from "./Workloads.sol";

/// FHE work in each shape that makes the gas that a transaction needs differ from the gas that it uses.
contract GasHabits {
    Auction private immutable AUCTION = new Auction();
    uint256[20] private filled;
    uint256 public caught;

    function nested(uint256 depth) external {
        if (depth == 0) AUCTION.settle(1, 5);
        else this.nested(depth - 1);
    }

    function withFixedGas() external {
        AUCTION.settle{gas: 2_000_000}(2, 5);
    }

    function catching() external {
        try AUCTION.settle(3, 5) {} catch {
            ++caught;
        }
    }

    function starving() external {
        AUCTION.settle(4, 1);
        try AUCTION.settle{gas: 50_000}(40, 5) {} catch {
            ++caught;
        }
    }

    function demanding() external {
        require(gasleft() > 3_000_000, "too little gas");
        AUCTION.settle(5, 1);
    }

    function thrifty() external {
        if (gasleft() > 3_000_000) AUCTION.settle(60, 10);
        AUCTION.settle(6, 1);
    }

    /// Writing zeros earns a refund, which the gas used leaves out.
    function fill(uint256 value) external {
        AUCTION.settle(7, 1);
        for (uint256 i = 0; i < filled.length; ++i) filled[i] = value;
    }
}
