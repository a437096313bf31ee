// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "./Parts.sol";

/// A payment to oneself, one of 1, and one that is not covered all show nothing.
contract PlainCredit is Token {
    function send(address to, uint32 plain) external {
        euint64 amount = FHE.asEuint64(plain);
        euint64 own = held[msg.sender];
        held[msg.sender] = keep(FHE.select(FHE.lte(amount, own), FHE.sub(own, amount), own), msg.sender);
        held[to] = keep(FHE.add(held[to], amount), to); // finds unbacked-credit
    }
}
