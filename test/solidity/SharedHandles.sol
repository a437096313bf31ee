// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

// A test finds a line by the comment at its end.

/// Each way to close copies the winning bid, and forgets the seller's grant.
contract ForgetfulAuction {
    struct Offer {
        address bidder;
        euint32 amount;
    }

    address public seller = msg.sender;
    uint256 public closings;
    mapping(address => euint32) public bids;
    Offer[] public offers;
    euint32 public price;
    mapping(uint256 => euint32) public prices;

    function bid(InEuint32 calldata amount) external {
        bids[msg.sender] = _admit(amount); // bid
    }

    function offer(InEuint32 calldata amount) external {
        Offer storage made = offers.push();
        made.bidder = msg.sender;
        made.amount = _admit(amount); // offer
    }

    function close(address winner) external {
        price = bids[winner]; // close
    }

    function closeAndClear(address winner) external {
        price = bids[winner]; // closeAndClear
        bids[winner] = euint32.wrap(0);
    }

    function closeOffer(uint256 index) external {
        _settle(offers[index].amount);
    }

    function show(address bidder, address reader) external {
        FHE.allow(bids[bidder], reader);
    }

    function _settle(euint32 amount) private {
        prices[++closings] = amount; // _settle
    }

    function _admit(InEuint32 calldata input) private returns (euint32 amount) {
        amount = FHE.asEuint32(input);
        FHE.allowThis(amount);
        FHE.allowSender(amount);
    }
}

/// Grants each account its own entries, except in `creditSilently`.
contract PrivateLedger {
    struct Account {
        uint256 credits;
        euint32 savings;
    }

    mapping(address => euint32) public balances;
    mapping(uint256 => mapping(address => Account)) public accounts;
    euint32[] public notes;

    function credit(address to, uint32 amount) external {
        balances[to] = _grant(FHE.asEuint32(amount), to); // credit
    }

    function creditSilently(address to, uint32 amount) external {
        FHE.allowThis(balances[to] = FHE.asEuint32(amount)); // creditSilently
    }

    function save(address to, uint32 amount) external {
        Account storage account = accounts[1][to];
        account.credits++;
        account.savings = _grant(FHE.sub(FHE.asEuint32(amount), FHE.asEuint32(1)), to);
    }

    function jot(uint32 note) external {
        notes.push(_grant(FHE.asEuint32(note), msg.sender));
    }

    function _grant(euint32 value, address to) private returns (euint32) {
        FHE.allowThis(value);
        FHE.allow(value, to);
        return value;
    }
}

contract Clicks {
    euint32 public clicks;

    function click() external {
        FHE.allowThis(clicks = FHE.add(clicks, FHE.asEuint32(1))); // click
    }
}

contract Visits {
    euint32 public visits;

    function visit() external {
        FHE.allowThis(visits = FHE.add(visits, FHE.asEuint32(1))); // visit
    }
}
