// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Money from nothing, and sound code that resembles it. Each test moves 10 of 50.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {share} from "./HappyPaths.sol";

function own(euint64 value) returns (euint64) {
    FHE.allowThis(value);
    return value;
}

function orZero(ebool flag, euint64 amount) returns (euint64) {
    return FHE.select(flag, amount, FHE.asEuint64(0));
}

contract LooseCoin {
    mapping(address => euint64) public held;
    mapping(address => euint64) public quota;
    mapping(address => euint64) public asked;
    mapping(address => euint64) public stake;
    mapping(address => euint64) public paidOut;
    euint64 public pool;
    euint64 public attempts;
    euint8 public lastError;

    function give(address to, uint32 amount) external {
        held[to] = own(FHE.asEuint64(amount));
        quota[to] = own(FHE.asEuint64(amount / 2));
    }

    /// The receiver gets the amount even if the sender keeps it. That the sum can then wrap is only a symptom.
    function pay(address to, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        euint64 mine = held[msg.sender];
        held[msg.sender] = own(FHE.select(FHE.lte(amount, mine), FHE.sub(mine, amount), mine));
        held[to] = own(FHE.add(held[to], amount)); // finds unbacked-credit
    }

    /// The test spends the whole balance. The flag that is kept says nothing about it.
    function payAll(address to, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        FHE.allowPublic(FHE.gt(amount, FHE.asEuint64(1000)));
        held[msg.sender] = own(FHE.sub(held[msg.sender], FHE.min(held[msg.sender], amount)));
        held[to] = own(FHE.add(held[to], amount)); // finds unbacked-credit
    }

    /// The receiver's quota always falls by the amount, but it is the sender who must pay.
    function payWithinQuota(address to, InEuint64 calldata input) external {
        euint64 amount = FHE.min(FHE.asEuint64(input), quota[to]);
        quota[to] = own(FHE.sub(quota[to], amount));
        _take(msg.sender, amount);
        held[to] = own(FHE.add(held[to], amount)); // finds unbacked-credit
    }

    /// The pool gets what moved, and the stake, which `unstake` pays out, what was asked for.
    function lock(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        pool = own(FHE.add(pool, _take(msg.sender, amount)));
        stake[msg.sender] = own(amount); // finds unbacked-credit
    }

    function unstake() external {
        paidOut[msg.sender] = own(FHE.max(paidOut[msg.sender], stake[msg.sender]));
    }

    function sendAndCall(MarginDesk desk, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        _take(msg.sender, amount);
        FHE.allowTransient(amount, address(desk));
        desk.onReceived(msg.sender, amount);
    }

    function takeQuietly(address from, euint64 amount) external {
        require(FHE.isAllowed(amount, msg.sender));
        _take(from, amount);
    }

    function tryTake(address from, euint64 amount) external returns (ebool isCovered) {
        require(FHE.isAllowed(amount, msg.sender));
        isCovered = FHE.lte(amount, held[from]);
        _take(from, amount);
        FHE.allowTransient(isCovered, msg.sender);
    }

    function payOut(address to, euint64 amount) external {
        require(FHE.isAllowed(amount, msg.sender));
        held[to] = own(FHE.add(held[to], _take(msg.sender, amount))); // finds unbacked-credit
    }

    /// Sound: each side has its own select, on tests that are written differently.
    function paySoundly(address to, InEuint64 calldata input) external {
        require(to != msg.sender);
        euint64 amount = FHE.asEuint64(input);
        (euint64 mine, euint64 theirs) = (held[msg.sender], held[to]);
        held[msg.sender] = own(FHE.select(FHE.lte(amount, mine), FHE.sub(mine, amount), mine));
        held[to] = own(FHE.select(FHE.gt(amount, mine), theirs, FHE.add(theirs, amount)));
    }

    /// Sound: the quota stops at zero, and what was asked for is only noted.
    function payAndNote(address to, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        euint64 moved = _take(msg.sender, amount);
        pool = own(FHE.add(pool, moved));
        quota[msg.sender] = own(FHE.sub(quota[msg.sender], FHE.min(moved, quota[msg.sender])));
        asked[to] = share(amount, to);
        FHE.allowSender(asked[to]);
    }

    /// Sound: the two inputs are equal only in the test.
    function burnAndBid(InEuint64 calldata burned, InEuint64 calldata bid) external {
        _take(msg.sender, FHE.asEuint64(burned));
        stake[msg.sender] = own(FHE.asEuint64(bid));
    }

    /// Sound: one counter rises and another falls, by one.
    function guess(InEbool calldata isWrong) external {
        _take(msg.sender, orZero(FHE.asEbool(isWrong), FHE.asEuint64(1)));
        attempts = own(FHE.add(attempts, FHE.asEuint64(1)));
    }

    /// Sound: an error code is kept beside the request, and the quota stops at zero.
    function order(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        lastError = FHE.select(FHE.lte(amount, held[msg.sender]), FHE.asEuint8(0), FHE.asEuint8(4));
        FHE.allowThis(lastError);
        quota[msg.sender] = own(FHE.sub(quota[msg.sender], FHE.min(amount, quota[msg.sender])));
        _take(msg.sender, amount);
        stake[msg.sender] = own(amount);
    }

    /// Sound: what was filled is kept beside what was ordered.
    function fill(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        pool = own(_take(msg.sender, amount));
        stake[msg.sender] = own(amount);
    }

    function _take(address from, euint64 amount) private returns (euint64 moved) {
        moved = orZero(FHE.lte(amount, held[from]), amount);
        held[from] = own(FHE.sub(held[from], moved));
    }
}

contract MarginDesk {
    mapping(address => euint64) public margin;
    mapping(address => ebool) public isGranted;

    /// It is told what was asked for, and not what moved.
    function onReceived(address from, euint64 amount) external {
        require(FHE.isAllowed(amount, msg.sender));
        margin[from] = own(amount); // finds unbacked-credit
    }

    /// The coin may take nothing, and does not say so. The product wraps only for a margin that was never paid.
    function open(LooseCoin coin, InEuint64 calldata input) external {
        euint64 amount = _lent(coin, input);
        coin.takeQuietly(msg.sender, amount);
        margin[address(this)] = own(FHE.mul(amount, FHE.asEuint64(5)));
        margin[msg.sender] = own(amount); // finds unbacked-credit
    }

    /// One cause gives one finding.
    function ignore(LooseCoin coin, InEuint64 calldata input) external {
        euint64 amount = _lent(coin, input);
        coin.tryTake(msg.sender, amount); // finds ignored-outcome
        margin[msg.sender] = own(amount);
    }

    /// The coin's transfer is sound, but the desk pays more than it owes. That is reported at the gain, in `payOut`.
    function withdraw(LooseCoin coin, InEuint64 calldata input) external {
        euint64 amount = _lent(coin, input);
        margin[msg.sender] = own(FHE.sub(margin[msg.sender], FHE.min(amount, margin[msg.sender])));
        coin.payOut(msg.sender, amount);
    }

    function grant(uint32 amount) external {
        margin[msg.sender] = own(FHE.asEuint64(amount));
    }

    /// Sound: the verdict is kept beside the request.
    function request(LooseCoin coin, InEuint64 calldata input) external {
        euint64 amount = _lent(coin, input);
        FHE.allowThis(isGranted[msg.sender] = coin.tryTake(msg.sender, amount));
        margin[msg.sender] = own(amount);
    }

    function _lent(LooseCoin coin, InEuint64 calldata input) private returns (euint64 amount) {
        amount = FHE.asEuint64(input);
        FHE.allowTransient(amount, address(coin));
    }
}

contract Leverage {
    struct Position {
        euint64 margin;
        euint64 size;
    }

    mapping(address => Position) private positions;

    /// Two bugs: the product wraps even for a margin that is covered.
    function open(LooseCoin coin, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        FHE.allowTransient(amount, address(coin));
        coin.takeQuietly(msg.sender, amount);
        euint64 size = FHE.mul(amount, FHE.asEuint64(2 ** 60)); // finds wrapped-value
        positions[msg.sender] = Position(own(amount), own(size)); // finds unbacked-credit
    }
}

contract SafeCoin {
    address private immutable safe = msg.sender;
    mapping(address => euint64) private held;

    constructor(address first) {
        held[first] = own(FHE.asEuint64(50));
    }

    function move(address from, address to, euint64 amount) external returns (euint64 moved) {
        require(msg.sender == safe);
        moved = orZero(FHE.lte(amount, held[from]), amount);
        held[from] = own(FHE.sub(held[from], moved));
        held[to] = own(FHE.add(held[to], moved));
    }
}

contract Safe {
    SafeCoin private immutable coin = new SafeCoin(msg.sender);
    mapping(address => euint64) private booked;

    function deposit(InEuint32 calldata input) external {
        euint64 amount = FHE.asEuint64(FHE.asEuint32(input));
        FHE.allowTransient(amount, address(coin));
        coin.move(msg.sender, address(this), amount); // finds ignored-outcome
        booked[msg.sender] = own(FHE.add(booked[msg.sender], amount));
    }

    /// It falls short only after a deposit that was never paid.
    function withdraw(InEuint64 calldata input) external {
        euint64 amount = FHE.min(FHE.asEuint64(input), booked[msg.sender]);
        FHE.allowTransient(amount, address(coin));
        coin.move(address(this), msg.sender, amount);
        booked[msg.sender] = own(FHE.sub(booked[msg.sender], amount));
    }
}
