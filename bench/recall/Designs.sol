// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Sound designs in which one account learns or gains what others have put in.
import "./Parts.sol";

/// Only its owner may read the total.
contract OwnersPool {
    Usd private usd;
    address private owner = msg.sender;
    mapping(address => euint64) private given;
    euint64 private total;

    constructor(Usd token) {
        usd = token;
    }

    function give(InEuint32 calldata input) external {
        euint64 amount = FHE.asEuint64(FHE.asEuint32(input));
        given[msg.sender] = keep(FHE.add(given[msg.sender], amount), msg.sender);
        total = FHE.add(total, amount);
        FHE.allowThis(total);
    }

    function showTotal() external {
        require(msg.sender == owner, "not the owner");
        FHE.allowSender(total);
    }
}

/// Whoever is drawn takes all the stakes.
contract Lottery {
    Usd private usd;
    address[] private players;
    euint32 private drawn;

    constructor(Usd token) {
        usd = token;
    }

    function enter() external {
        require(euint32.unwrap(drawn) == 0, "drawn");
        usd.transferFrom(msg.sender, address(this), 1e18);
        players.push(msg.sender);
    }

    function draw() external {
        require(euint32.unwrap(drawn) == 0 && players.length > 1, "not now");
        drawn = FHE.rem(FHE.randomEuint32(), FHE.asEuint32(players.length));
        FHE.allowThis(drawn);
        FHE.allowPublic(drawn);
    }

    function pay(uint32 index, bytes calldata signature) external {
        require(euint32.unwrap(drawn) != 0 && FHE.verifyDecryptResult(drawn, index, signature), "wrong");
        address winner = players[index];
        uint256 pot = players.length * 1e18;
        drawn = euint32.wrap(0);
        delete players;
        usd.transfer(winner, pot);
    }
}

/// Gives each account one token, of those that its owner has put in.
contract Faucet {
    Usd private usd;
    address private owner = msg.sender;
    mapping(address => bool) private hasDrunk;
    euint32 private drinks;

    constructor(Usd token) {
        usd = token;
    }

    function fill(uint32 whole) external {
        require(msg.sender == owner, "not the owner");
        usd.transferFrom(msg.sender, address(this), whole * uint256(1e18));
    }

    function drink() external {
        require(!hasDrunk[msg.sender], "once");
        hasDrunk[msg.sender] = true;
        drinks = FHE.add(drinks, FHE.asEuint32(1));
        FHE.allowThis(drinks);
        usd.transfer(msg.sender, 1e18);
    }
}

/// Pays a tenth more after a week, as far as its owner's rewards go.
contract Staking {
    Usd private usd;
    address private owner = msg.sender;
    uint256 private rewards;
    mapping(address => euint64) private staked;
    mapping(address => uint256) private since;

    constructor(Usd token) {
        usd = token;
    }

    function addRewards(uint32 amount) external {
        require(msg.sender == owner, "not the owner");
        usd.transferFrom(msg.sender, address(this), amount);
        rewards += amount;
    }

    function stake(uint32 amount) external {
        usd.transferFrom(msg.sender, address(this), amount);
        staked[msg.sender] = keep(FHE.add(staked[msg.sender], FHE.asEuint64(amount)), msg.sender);
        since[msg.sender] = block.timestamp;
    }

    function unstake(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(staked[msg.sender], value, signature), "wrong");
        uint256 reward = block.timestamp >= since[msg.sender] + 7 days ? value / 10 : 0;
        if (reward > rewards) reward = rewards;
        rewards -= reward;
        staked[msg.sender] = euint64.wrap(0);
        usd.transfer(msg.sender, value + reward);
    }
}

/// Whoever finishes a withdrawal keeps two per cent of it.
contract KeepersFee {
    Usd private usd;
    mapping(address => euint64) private saved;

    constructor(Usd token) {
        usd = token;
    }

    function deposit(uint32 amount) external {
        usd.transferFrom(msg.sender, address(this), amount);
        saved[msg.sender] = keep(FHE.add(saved[msg.sender], FHE.asEuint64(amount)), msg.sender);
    }

    function leave() external {
        FHE.allowPublic(saved[msg.sender]);
    }

    function finish(address saver, uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(saved[saver], value, signature), "wrong");
        saved[saver] = euint64.wrap(0);
        usd.transfer(msg.sender, value / 50);
        usd.transfer(saver, value - value / 50);
    }
}
