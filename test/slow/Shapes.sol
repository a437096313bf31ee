// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE} from "@fhenixprotocol/cofhe-contracts/FHE.sol";

type Small is uint8;

contract Packed {
    Small private _small;
    // prettier-ignore
    function() external private _hook;
    address private _owner;
    euint32 internal inherited;
}

/// Keeps a value in each kind of place that storage has.
contract Shapes is Packed {
    struct Order {
        bool isOpen;
        euint32 amount;
        euint32[] fills;
        mapping(bool => euint32) votes;
    }

    struct Space {
        mapping(address => euint32) hidden;
        Order best;
        euint32[2] scores;
    }

    euint32 public immutable lasting;
    euint32 public single;
    mapping(address => mapping(int8 => euint32)) private nested;
    mapping(uint256 => Order) private orders;
    Order[] private list;
    euint32[2][3] private grid;
    mapping(address => euint32)[2] private books;
    mapping(string => euint32) private byName;

    constructor() {
        lasting = _made(1);
    }

    function fill(address who, int8 small, uint256 id, string calldata name) external {
        inherited = _made(2);
        nested[who][small] = _made(3);
        Order storage order = orders[id];
        order.amount = _made(4);
        euint32[] storage fills = order.fills;
        fills.push(_made(5));
        list.push();
        list.push().fills.push(_made(6));
        list[1].votes[id > 0] = _made(7);
        grid[2][1] = _made(8);
        byName[name] = _made(9);
        Space storage $ = _space();
        $.hidden[who] = _made(10);
        $.best.amount = _made(11);
        $.scores[1] = _made(12);
        books[1][who] = _made(13);
    }

    function set(uint32 value) external {
        single = _made(value);
    }

    function setCarelessly(uint32 value) external {
        single = FHE.add(single, FHE.asEuint32(value));
    }

    function share(address reader) external {
        FHE.allow(single, reader);
    }

    function clear() external {
        single = euint32.wrap(0);
    }

    function fail(string calldata reason) external {
        single = _made(0);
        revert(reason);
    }

    function _made(uint32 plain) private returns (euint32 value) {
        value = FHE.asEuint32(plain);
        FHE.allowThis(value);
    }

    function _space() private pure returns (Space storage space) {
        assembly {
            space.slot := 0x1234567890123456789012345678901234567890123456789012345678901200
        }
    }
}
