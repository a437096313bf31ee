// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "./FHE.sol";

contract Taker {
    euint32 public held;

    function take(sharedEuint32 shared) public {
        held = FHE.receiveEuint32Param(shared);
        FHE.allowThis(held);
    }

    function takeTwice(sharedEuint32 shared) external {
        take(shared);
        take(shared);
    }

    function pull(Giver giver) external {
        held = FHE.receiveEuint32FromCall(giver.give(), address(giver));
        FHE.allowThis(held);
    }

    function pullAsParameter(Giver giver) external {
        take(giver.give());
    }
}

/// Shares a value soundly, and in each of the ways that fail.
contract Giver {
    function give() external returns (sharedEuint32) {
        return FHE.shareEuint32(FHE.asEuint32(41), msg.sender);
    }

    function push(Taker taker) external {
        taker.take(FHE.shareEuint32(FHE.asEuint32(42), address(taker)));
    }

    function pushUnshared(Taker taker) external {
        taker.take(sharedEuint32.wrap(euint32.unwrap(FHE.asEuint32(43))));
    }

    function pushToWrong(Taker taker, address receiver) external {
        taker.take(FHE.shareEuint32(FHE.asEuint32(44), receiver));
    }

    function pushTwice(Taker taker) external {
        taker.takeTwice(FHE.shareEuint32(FHE.asEuint32(45), address(taker)));
    }
}
