// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Lines that an optimizer makes into one piece of code. Only the one that ran may be reported.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

abstract contract TwinBase {
    euint8 public yes;
    euint8 public no;
    mapping(address => euint8) public left;
    mapping(address => euint8) public right;

    modifier granting() {
        _;
        FHE.allowThis(yes);
    }

    function hooked(uint8 value) external granting {
        yes = FHE.asEuint8(value);
        _hook(yes);
    }

    function _hook(euint8 value) internal virtual {
        no = FHE.not(value);
        FHE.allowThis(no);
    }
}

contract Twins is TwinBase {
    struct Pair {
        uint64 time;
        euint8 first;
        euint8 second;
    }

    bool public flag;
    address public owner;
    mapping(uint256 => Pair) public pairs;
    euint8[] public ups;
    euint8[] public downs;

    function slots(uint8 plain, bool side, bool other) external {
        euint8 value = FHE.asEuint8(plain);
        if (side) yes = value;
        else no = value; // finds stored-without-access
        if (other)
            left[msg.sender] = value; // finds stored-without-access
        else right[msg.sender] = value;
    }

    function members(uint8 plain, bool side, bool other) external {
        euint8 value = FHE.asEuint8(plain);
        Pair storage pair = pairs[plain];
        if (side) pair.first = value;
        else pair.second = value; // finds stored-without-access
        if (other) ups.push(value);
        else downs.push(value); // finds stored-without-access
    }

    function sums(uint8 plain, bool side) external {
        euint8 value = FHE.asEuint8(plain);
        if (side) {
            yes = FHE.add(value, value);
            FHE.allowThis(yes);
        } else {
            no = FHE.add(value, value); // finds wrapped-value
            FHE.allowThis(no);
        }
    }

    function rounds(uint8 count) external {
        euint8 value = FHE.asEuint8(count);
        for (uint256 i = 0; i < count; ++i) {
            if (i == 1) continue;
            if (i == 3) break;
            value = FHE.mul(value, value); // finds wrapped-value
        }
        value = FHE.mul(value, FHE.asEuint8(1));
        (yes, no) = (value, FHE.not(value)); // finds stored-without-access
        FHE.allowThis(yes);
    }

    function _hook(euint8 value) internal override {
        super._hook(value);
        right[address(0)] = FHE.not(no); // finds stored-without-access
    }
}
