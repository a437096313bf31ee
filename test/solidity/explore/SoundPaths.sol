// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Sound code that resembles a bug of --explore. Nothing here may be reported.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {share} from "./HappyPaths.sol";

contract SoundCash {
    mapping(address => euint64) public held;

    function issue(address to, uint32 amount) external {
        held[to] = share(FHE.add(held[to], FHE.asEuint64(amount)), to);
    }

    function move(address from, address to, euint64 amount) external returns (euint64 moved) {
        require(FHE.isAllowed(amount, msg.sender));
        moved = FHE.select(FHE.gte(held[from], amount), amount, FHE.asEuint64(0));
        // cofhe-ignore open-spend: it stands for a token, and leaves out the approvals
        held[from] = share(FHE.sub(held[from], moved), from);
        held[to] = share(FHE.add(held[to], moved), to);
        FHE.allowTransient(moved, msg.sender);
    }

    function quote(euint64 amount) external returns (euint64 net) {
        require(FHE.isAllowed(amount, msg.sender));
        net = FHE.sub(amount, FHE.div(amount, FHE.asEuint64(10)));
    }
}

contract SoundStaking {
    mapping(address => euint64) public staked;
    euint64 public last;

    function lock(SoundCash cash, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        FHE.allowTransient(amount, address(cash));
        staked[msg.sender] = share(
            FHE.add(staked[msg.sender], cash.move(msg.sender, address(this), amount)),
            msg.sender
        );
    }

    /// The answer is dropped, but the payout is always covered.
    function unstake(SoundCash cash, InEuint64 calldata input) external {
        euint64 amount = FHE.min(FHE.asEuint64(input), staked[msg.sender]);
        staked[msg.sender] = share(FHE.sub(staked[msg.sender], amount), msg.sender);
        FHE.allowTransient(amount, address(cash));
        cash.move(address(this), msg.sender, amount);
    }

    /// The answer is dropped, and it notes by how much its balance grew.
    function measure(SoundCash cash, InEuint64 calldata input) external {
        euint64 before = cash.held(address(this));
        last = share(FHE.asEuint64(input), address(cash));
        cash.move(msg.sender, address(this), last);
        staked[msg.sender] = share(FHE.sub(cash.held(address(this)), before), msg.sender);
    }

    function note(SoundCash cash, InEuint64 calldata input) external {
        last = share(FHE.asEuint64(input), address(cash));
        cash.quote(last);
    }
}

contract SoundTotals {
    euint64 public total;
    euint64 public asked;
    euint64 public masked;
    address private asker;

    function add(InEuint64 calldata input) external {
        euint64 sum = FHE.add(total, FHE.asEuint64(input));
        total = share(FHE.select(FHE.lt(sum, total), total, sum), msg.sender);
    }

    function request(InEuint64 calldata input) external {
        asker = msg.sender;
        asked = share(FHE.asEuint64(input), msg.sender);
    }

    function open() external {
        require(msg.sender == asker);
        FHE.allowPublic(asked);
    }

    /// The chain has read the amount, and checked it.
    function grant(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(asked, value, signature) && value <= 100);
        masked = share(FHE.sub(FHE.asEuint64(100), asked), msg.sender);
    }

    function mask(InEuint64 calldata input) external {
        masked = share(FHE.add(FHE.asEuint64(input), FHE.randomEuint64()), msg.sender);
    }
}

contract SoundClaims {
    struct Entry {
        euint64 handle;
        uint64 value;
    }

    mapping(address => euint64) public claims;
    mapping(euint64 => uint64) public results;
    mapping(euint64 => bool) private isFiled;
    Entry[] public log;
    euint64 public latest;
    uint64 public shown;
    bool public wasRefused;

    function request(uint64 amount) external payable {
        latest = claims[msg.sender] = share(FHE.asEuint64(amount), msg.sender);
        FHE.allowPublic(latest);
    }

    function claim(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(claims[msg.sender], value, signature));
        claims[msg.sender] = euint64.wrap(0);
        payable(msg.sender).transfer(value);
    }

    function file(euint64 handle, uint64 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature);
        if (!isFiled[handle]) log.push(Entry(handle, value));
        isFiled[handle] = true;
        results[handle] = value;
        latest = claims[msg.sender];
    }

    function compare(euint64 handle, uint64 value, bytes calldata signature) external {
        require(euint64.unwrap(handle) == euint64.unwrap(latest));
        FHE.publishDecryptResult(handle, value, signature);
        shown = value;
    }

    function tolerate(uint64 value, bytes calldata signature) external {
        wasRefused = !FHE.verifyDecryptResultSafe(latest, value, signature);
        if (!wasRefused) shown = value;
    }
}

contract SoundFlags {
    mapping(address => ebool) public alwaysOnTime;
    mapping(address => ebool) public alwaysPaid;
    mapping(address => ebool) public wasLate;
    mapping(address => euint64) public score;
    mapping(uint256 => euint64) public byId;
    ebool public scratch;

    function report(InEbool calldata input) external {
        ebool onTime = FHE.asEbool(input);
        alwaysOnTime[msg.sender] = FHE.and(alwaysOnTime[msg.sender], onTime);
        FHE.allowThis(alwaysOnTime[msg.sender]);
        ebool paid = alwaysPaid[msg.sender].and(onTime);
        FHE.allowThis(alwaysPaid[msg.sender] = paid);

        if (ebool.unwrap(wasLate[msg.sender]) == 0) wasLate[msg.sender] = FHE.asEbool(false);
        wasLate[msg.sender] = FHE.or(wasLate[msg.sender], FHE.not(onTime));
        FHE.allowThis(wasLate[msg.sender]);
        scratch = FHE.xor(FHE.not(scratch), FHE.asEbool(true));
        FHE.allowThis(scratch);
    }

    function rate(address who, uint64 plain) external {
        FHE.allowThis(score[who] = FHE.asEuint64(plain));
    }

    function requestAccess() external {
        FHE.allowSender(score[msg.sender]);
    }

    function assign(uint256 id, address reader, uint64 plain) external {
        byId[id] = share(FHE.asEuint64(plain), reader);
    }
}
