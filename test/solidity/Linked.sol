// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

library Doubling {
    function twice(uint256 value) external pure returns (uint256) {
        return 2 * value;
    }
}

/// Takes a library, an argument and ether when it is deployed.
contract Linked {
    uint256 public value;

    event Doubled(uint256 value);

    constructor(uint256 first) payable {
        value = Doubling.twice(first);
    }

    function double() external {
        emit Doubled(value = Doubling.twice(value));
    }
}
