// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Sound contracts, each with its invariant. bugs.js puts a bug in a copy of each.
import "./Parts.sol";

/// The sum of `saved` and `leaving` is at most its balance of Usd.
contract Raffle {
    Usd private usd;
    address private owner = msg.sender;
    address[] private players;
    uint256 public pot;
    mapping(address => euint64) public saved;
    constructor(Usd u) {
        usd = u;
    }

    function deposit(uint32 paid) external {
        usd.transferFrom(msg.sender, address(this), paid);
        if (euint64.unwrap(saved[msg.sender]) == 0) players.push(msg.sender);
        saved[msg.sender] = keep(FHE.add(saved[msg.sender], FHE.asEuint64(paid)), msg.sender);
    }

    function sponsor(uint32 paid) external {
        usd.transferFrom(msg.sender, address(this), paid);
        pot += paid;
    }

    function draw(uint32 prize) external {
        require(msg.sender == owner && players.length > 0);
        require(prize <= pot, "too large");
        pot -= prize;
        euint32 lucky = FHE.rem(FHE.randomEuint32(), FHE.asEuint32(players.length));
        for (uint256 i; i < players.length; i++) {
            euint64 won = orZero(FHE.eq(lucky, FHE.asEuint32(i)), FHE.asEuint64(prize));
            saved[players[i]] = keep(FHE.add(saved[players[i]], won), players[i]);
        }
    }

    mapping(address => euint64) public leaving;

    function ask(uint64 amount) external {
        require(euint64.unwrap(leaving[msg.sender]) == 0, "pending");
        euint64 wanted = FHE.asEuint64(amount);
        euint64 out = orZero(FHE.lte(wanted, saved[msg.sender]), wanted);
        saved[msg.sender] = keep(FHE.sub(saved[msg.sender], out), msg.sender);
        leaving[msg.sender] = mine(out);
        FHE.allowPublic(out);
    }

    function _proved(uint64 value, bytes calldata signature) private {
        require(euint64.unwrap(leaving[msg.sender]) != 0, "nothing pending");
        require(FHE.verifyDecryptResult(leaving[msg.sender], value, signature), "bad proof");
        leaving[msg.sender] = euint64.wrap(0);
    }

    function leave(uint64 value, bytes calldata signature) external {
        _proved(value, signature);
        usd.transfer(msg.sender, value);
    }
}

/// The sum of `power` is at most the sum of `held`.
contract Votes {
    address private owner = msg.sender;
    mapping(address => euint64) public held;
    mapping(address => euint64) public power;
    mapping(address => address) public proxy;

    function issue(address to, InEuint32 calldata amount) external {
        require(msg.sender == owner);
        euint64 added = wide(amount);
        held[to] = keep(FHE.add(held[to], added), to);
        _shift(address(0), proxy[to], added);
    }

    function appoint(address who) external {
        _shift(proxy[msg.sender], who, held[msg.sender]);
        proxy[msg.sender] = who;
    }

    function send(address to, InEuint64 calldata asked) external {
        euint64 amount = FHE.asEuint64(asked);
        euint64 moved = orZero(FHE.lte(amount, held[msg.sender]), amount);
        held[msg.sender] = keep(FHE.sub(held[msg.sender], moved), msg.sender);
        held[to] = keep(FHE.add(held[to], moved), to);
        _shift(proxy[msg.sender], proxy[to], moved);
    }

    function _shift(address from, address to, euint64 amount) private {
        if (from != address(0)) power[from] = keep(FHE.sub(power[from], amount), from);
        if (to != address(0)) power[to] = keep(FHE.add(power[to], amount), to);
    }
}

/// Nobody's `debt` is above half of what it has `pledged`. Issue it some Coin to lend.
contract Loans {
    Coin private coin;
    mapping(address => uint64) public pledged;
    mapping(address => euint64) public debt;
    constructor(Coin c) {
        coin = c;
    }

    function pledge() external payable {
        require(msg.value < 1e15);
        pledged[msg.sender] += uint64(msg.value);
    }

    function borrow(InEuint32 calldata asked) external {
        euint64 amount = wide(asked);
        euint64 most = FHE.asEuint64(pledged[msg.sender] / 2);
        ebool fits = FHE.lte(FHE.add(debt[msg.sender], amount), most);
        euint64 sent = coin.move(address(this), msg.sender, lend(orZero(fits, amount), address(coin)));
        debt[msg.sender] = keep(FHE.add(debt[msg.sender], sent), msg.sender);
    }
}

/// When no `bids` are left, it holds no Coin. Start before the first bid.
contract Tie {
    Coin private coin;
    address private seller = msg.sender;
    bool private ended;
    euint64 private best;
    ebool private taken;
    mapping(address => euint64) public bids;
    constructor(Coin c) {
        coin = c;
        taken = FHE.asEbool(false);
        FHE.allowThis(taken);
    }

    function bid(InEuint64 calldata offer) external {
        require(!ended && euint64.unwrap(bids[msg.sender]) == 0, "once");
        euint64 got = coin.move(msg.sender, address(this), lend(FHE.asEuint64(offer), address(coin)));
        bids[msg.sender] = keep(got, msg.sender);
        best = mine(FHE.max(best, got));
    }

    function end() external {
        require(msg.sender == seller && !ended);
        ended = true;
        coin.move(address(this), seller, lend(best, address(coin)));
    }

    function settle() external {
        require(ended && euint64.unwrap(bids[msg.sender]) != 0);
        ebool wins = FHE.and(FHE.gte(bids[msg.sender], best), FHE.not(taken));
        taken = FHE.or(taken, wins);
        FHE.allowThis(taken);
        euint64 back = orZero(FHE.not(wins), bids[msg.sender]);
        bids[msg.sender] = euint64.wrap(0);
        coin.move(address(this), msg.sender, lend(back, address(coin)));
    }
}
