// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Each kind of reader that access.txt has a name for.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Notary {
    euint64 public copy;

    function file(euint64 value) external {
        require(FHE.isAllowed(value, msg.sender));
        copy = value;
        FHE.allowThis(copy);
    }
}

contract Roles {
    struct Order {
        address maker;
        uint32 amount;
    }

    bool public isOpen = true;
    address public auditor;
    address public owner = msg.sender;
    address public immutable founder;
    mapping(address => euint64) public held;
    euint64[] public log;
    euint64 public best;

    event Booked(uint256 indexed id, euint64 amount);

    constructor(address first, address second) {
        (auditor, founder) = (first, second);
    }

    function book(Order calldata order, bool audited) external returns (euint64 booked) {
        booked = FHE.mul(FHE.asEuint64(order.amount), FHE.asEuint64(3));
        held[order.maker] = _share(booked, order.maker);
        if (audited) _share(booked, auditor);
        emit Booked(1, booked);
    }

    function note(uint32 amount, Notary notary) external {
        log.push(_share(FHE.asEuint64(amount), founder));
        best = FHE.div(FHE.asEuint64(amount), FHE.asEuint64(2));
        FHE.allowThis(best);
        FHE.allow(best, owner);
        euint64 lent = FHE.not(best);
        FHE.allowTransient(lent, address(notary));
        notary.file(lent);
    }

    function show(address maker) external {
        FHE.allowSender(held[maker]);
    }

    function close() external {
        FHE.allowPublic(best);
    }

    function _share(euint64 value, address reader) private returns (euint64) {
        FHE.allowThis(value);
        FHE.allow(value, reader);
        return value;
    }
}
