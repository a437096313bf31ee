// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Auction} from "./Workloads.sol";

/// FHE work in each shape that makes the gas that a transaction needs differ from the gas that it uses.
contract GasHabits {
    Auction private immutable auction = new Auction();
    uint256[20] private filled;
    uint256 public caught;

    function nested(uint256 depth) external {
        if (depth == 0) auction.settle(1, 5);
        else this.nested(depth - 1);
    }

    function withFixedGas() external {
        auction.settle{gas: 2_000_000}(2, 5);
    }

    function catching() external {
        try auction.settle(3, 5) {
            return;
        } catch {
            ++caught;
        }
    }

    function starving() external {
        auction.settle(4, 1);
        try auction.settle{gas: 50_000}(40, 5) {
            return;
        } catch {
            ++caught;
        }
    }

    function demanding() external {
        require(gasleft() > 3_000_000, "too little gas");
        auction.settle(5, 1);
    }

    function thrifty() external {
        if (gasleft() > 3_000_000) auction.settle(60, 10);
        auction.settle(6, 1);
    }

    function atPrice(uint256 price) external {
        auction.settle(8, tx.gasprice == price ? 4 : 1);
    }

    function belowBalance(uint256 balance) external {
        auction.settle(9, msg.sender.balance < balance ? 4 : 1);
    }

    function bySender(address sender) external {
        auction.settle(10, msg.sender == sender ? 4 : 1);
    }

    function inBlock(uint256 number) external {
        auction.settle(11, block.number == number ? 4 : 1);
    }

    /// Writing zeros earns a refund, which the gas used leaves out.
    function fill(uint256 value) external {
        auction.settle(7, 1);
        for (uint256 i = 0; i < filled.length; ++i) filled[i] = value;
    }
}
