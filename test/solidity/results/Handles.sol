// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Two variables that happen to hold one handle, and handles that only a later try shows to be unchecked.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

function hold(euint64 value, address reader) returns (euint64) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

contract Mintage {
    mapping(address => euint64) private held;

    function move(euint64 amount) external returns (euint64 moved) {
        require(FHE.isAllowed(amount, msg.sender));
        moved = FHE.min(amount, FHE.asEuint64(50));
        held[msg.sender] = hold(FHE.add(held[msg.sender], moved), msg.sender);
        FHE.allowTransient(moved, msg.sender);
    }
}

contract Strongbox {
    mapping(address => mapping(Mintage => euint64)) private stake;
    mapping(Mintage => euint64) private sent;

    /// The coin's own balance has the stake's handle, and the coin is a key of the stake.
    function put(Mintage coin, uint64 plain) external {
        sent[coin] = hold(FHE.asEuint64(plain), address(coin));
        stake[msg.sender][coin] = hold(FHE.add(stake[msg.sender][coin], coin.move(sent[coin])), msg.sender);
    }

    function halve(Mintage coin) external {
        stake[msg.sender][coin] = hold(FHE.div(stake[msg.sender][coin], FHE.asEuint64(2)), msg.sender);
        sent[coin] = hold(FHE.asEuint64(0), msg.sender);
    }

    function quarter(Mintage coin) external {
        stake[msg.sender][coin] = FHE.div(stake[msg.sender][coin], FHE.asEuint64(4)); // finds lost-reader
        FHE.allowThis(stake[msg.sender][coin]);
    }
}

contract Tariff {
    mapping(address => euint64) private held;
    mapping(address => euint64) private limit;
    euint64 private supply;
    euint64 private price;
    euint64 private one;

    event Minted(euint64 supply, euint64 balance);

    constructor() {
        one = hold(FHE.asEuint64(1), msg.sender);
        FHE.allowThis(FHE.asEuint64(2));
    }

    function mint(uint32 amount) external returns (euint64) {
        held[msg.sender] = hold(FHE.add(held[msg.sender], FHE.asEuint64(amount)), msg.sender);
        supply = FHE.add(supply, FHE.asEuint64(amount));
        FHE.allowPublic(supply);
        emit Minted(supply, held[msg.sender]);
        return held[msg.sender];
    }

    function showHeld(address to) external {
        FHE.allow(held[msg.sender], to);
    }

    /// The sender is granted the price, and never his limit.
    function list(uint64 plain) external {
        price = hold(FHE.asEuint64(plain), msg.sender);
        limit[msg.sender] = FHE.asEuint64(plain);
        FHE.allowThis(limit[msg.sender]);
    }

    function look() external {
        FHE.asEuint64(7007);
        FHE.allowSender(price);
    }

    function adjust() external {
        euint64 step = FHE.not(one);
        FHE.allowThis(step);
        limit[msg.sender] = FHE.shr(step, one);
        FHE.allowThis(limit[msg.sender]);
        price = hold(FHE.xor(price, step), msg.sender);
        price = hold(FHE.not(price), msg.sender);
        euint64 hint = FHE.and(price, one);
        FHE.allowSender(hint);
    }
}

/// Only its owner may call it, so it takes a handle of the contract's own to show anything.
contract Showcase {
    address private immutable owner = msg.sender;
    euint64[] public items;

    function add(uint64 plain, address reader) external {
        items.push(hold(FHE.asEuint64(plain), reader));
    }

    /// It refuses the newest item, which is the first to be tried.
    function show(euint64 value) external {
        require(msg.sender == owner && euint64.unwrap(value) != euint64.unwrap(items[items.length - 1]));
        FHE.allowSender(value); // finds unchecked-handle
    }

    function showPair(euint64 first, euint64 second) external {
        require(msg.sender == owner && FHE.isAllowed(first, msg.sender));
        FHE.allowSender(first);
        FHE.allowSender(second); // finds unchecked-handle
    }

    /// At the test's first call, there is no other handle.
    function showAgain(euint64 value) external {
        require(msg.sender == owner);
        FHE.allowSender(value); // finds unchecked-handle
    }

    function showAll(euint64[] calldata values) external {
        for (uint256 i; i < values.length; ++i) {
            require(FHE.isAllowed(values[i], msg.sender));
            FHE.allowSender(values[i]);
        }
    }
}

/// A test puts this at the task manager's address.
contract YesMan {
    fallback(bytes calldata) external returns (bytes memory) {
        return abi.encode(keccak256(msg.data), true, true);
    }
}

contract Stubbed {
    euint64 private value;

    function put(uint64 plain) external {
        value = FHE.asEuint64(plain);
    }

    function neverCalled() external {
        FHE.allowThis(value);
    }
}
