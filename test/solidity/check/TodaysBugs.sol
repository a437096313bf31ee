// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The rules on today's protocol, with its batches of inputs and its shares.
import "../today/FHE.sol";

contract TodaysBugs {
    euint32 public kept;
    euint32 public total;

    function record(externalEuint32[] calldata inputs, bytes calldata proof) external {
        euint32[] memory values = FHE.asEuint32s(inputs, proof);
        kept = values[0]; // finds stored-without-access
        total = FHE.add(values[0], values[1]); // finds wrapped-value
        FHE.allowThis(total);
        FHE.allowPublic(values[1]); // finds input-made-public
    }

    function passOn(euint32 value, TodaysBugs other) external {
        other.take(FHE.shareEuint32(value, address(other))); // finds unchecked-handle
    }

    function take(sharedEuint32 shared) external {
        kept = FHE.receiveEuint32Param(shared);
        FHE.allowThis(kept);
    }
}
