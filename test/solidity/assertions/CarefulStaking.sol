// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "../explore/HappyPaths.sol";

/// As `Staking`, but it credits what was moved.
contract CarefulStaking {
    mapping(address => euint64) public staked;

    function stake(Cash cash, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        FHE.allowTransient(amount, address(cash));
        euint64 before = cash.held(address(this));
        cash.pull(msg.sender, amount);
        euint64 moved = FHE.sub(cash.held(address(this)), before);
        staked[msg.sender] = share(FHE.add(staked[msg.sender], moved), msg.sender);
    }
}
