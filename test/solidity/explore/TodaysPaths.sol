// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The bugs of HappyPaths.sol, with the inputs and shares of cofhe-contracts 0.2.
import "../today/FHE.sol";

function keep(euint32 value, address reader) returns (euint32) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

contract TodaysCash {
    mapping(address => euint32) public held;

    function issue(address to, uint16 amount) external {
        held[to] = keep(FHE.add(held[to], FHE.asEuint32(amount)), to);
    }

    function pull(address from, sharedEuint32 shared) external returns (sharedEuint32) {
        euint32 amount = FHE.receiveEuint32Param(shared);
        euint32 moved = FHE.select(FHE.gte(held[from], amount), amount, FHE.asEuint32(0));
        held[from] = keep(FHE.sub(held[from], moved), from);
        held[msg.sender] = keep(FHE.add(held[msg.sender], moved), msg.sender);
        return FHE.shareEuint32(moved, msg.sender);
    }

    function burn(externalEuint32 amount, bytes calldata proof) external {
        held[msg.sender] = keep(FHE.sub(held[msg.sender], FHE.asEuint32(amount, proof)), msg.sender); // finds wrapped-value
    }

    function copy(euint32 amount) external {
        require(FHE.isAllowed(amount, address(this)));
        FHE.allowSender(FHE.add(amount, FHE.asEuint32(0))); // finds unchecked-handle
    }

    function halve(address who) external {
        held[who] = FHE.shr(held[who], FHE.asEuint32(1)); // finds lost-reader
        FHE.allowThis(held[who]);
    }
}

contract TodaysStaking {
    mapping(address => euint32) public staked;

    function stake(TodaysCash cash, externalEuint32 input, bytes calldata proof) external {
        euint32 amount = FHE.asEuint32(input, proof);
        cash.pull(msg.sender, FHE.shareEuint32(amount, address(cash))); // finds ignored-outcome
        staked[msg.sender] = keep(FHE.add(staked[msg.sender], amount), msg.sender);
    }
}

contract TodaysRaffle {
    euint32 public prize;
    uint32 public announced;

    function draw() external payable {
        prize = FHE.rem(FHE.randomEuint32(), FHE.asEuint32(100));
        FHE.allowThis(prize);
        FHE.allowPublic(prize);
    }

    function announce(euint32 handle, uint32 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature); // finds forged-result
        announced = value;
    }

    function claim(uint32 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(prize, value, signature)); // finds replayed-result
        payable(msg.sender).transfer(value + 1);
    }
}

contract TodaysCredit {
    mapping(address => ebool) public wasLate;

    function report(address who, externalEbool late, bytes calldata proof) external {
        wasLate[who] = FHE.or(wasLate[who], FHE.asEbool(late, proof)); // finds unset-flag
        FHE.allowThis(wasLate[who]);
    }
}
