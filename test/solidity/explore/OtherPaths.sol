// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Further bugs that only --explore finds.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Cash, share} from "./HappyPaths.sol";

contract Pool {
    euint64 public total;
    euint64 public halves;
    euint32 public bonus;

    constructor() {
        total = share(FHE.asEuint64(0), msg.sender);
    }

    /// It takes two deposits. The halves wrap only where the total has.
    function deposit(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        total = share(FHE.add(total, amount), msg.sender); // finds wrapped-value
        halves = share(FHE.add(halves, FHE.shr(amount, FHE.asEuint64(1))), msg.sender);
    }

    /// One code opens it, which the search cannot work back to and the solver can.
    function redeem(InEuint32 calldata code) external {
        euint32 mixed = FHE.rol(FHE.asEuint32(code), FHE.asEuint32(7));
        ebool opens = FHE.eq(FHE.xor(mixed, FHE.shr(mixed, FHE.asEuint32(11))), FHE.asEuint32(0x5eed1e55));
        euint32 cost = FHE.select(opens, FHE.asEuint32(9), FHE.asEuint32(0));
        bonus = FHE.sub(FHE.asEuint32(3), cost); // finds wrapped-value
        FHE.allowThis(bonus);
    }

    function forward(Cash cash, InEuint64 calldata input) external {
        euint64 doubled = FHE.mul(FHE.asEuint64(input), FHE.asEuint64(2)); // finds wrapped-value
        FHE.allowTransient(doubled, address(cash));
        cash.pull(msg.sender, doubled);
    }

    function gamble() external {
        bonus = FHE.div(FHE.asEuint32(100), FHE.randomEuint32()); // finds wrapped-value
        FHE.allowThis(bonus);
    }

    function spin(InEuint32 calldata steps) external {
        // cofhe-ignore wrapped-value: a dial
        bonus = FHE.add(FHE.asEuint32(steps), FHE.asEuint32(9));
        FHE.allowThis(bonus);
    }
}

contract Oracle {
    mapping(address => euint64) public held;
    euint64 public answer;
    uint64 public result;

    function ask(uint64 plain) external payable {
        answer = held[msg.sender] = share(FHE.asEuint64(plain), msg.sender);
    }

    function open() external {
        FHE.allowPublic(answer);
    }

    /// The test has no other handle, so it takes another sender.
    function show(euint64 value) external {
        FHE.allowSender(value); // finds unchecked-handle
    }

    function trust(uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResultSafe(answer, value, signature); // finds forged-result
        result = value;
    }

    function count(uint64 value, bytes calldata signature) external {
        _verify(value, signature);
        result += value;
    }

    function _verify(uint64 value, bytes calldata signature) private view {
        require(FHE.verifyDecryptResult(answer, value, signature)); // finds replayed-result
    }
}

contract Kyc {
    mapping(address => ebool) public passed;
    mapping(address => ebool) public admitted;

    function admit(InEbool calldata invited) external {
        admitted[msg.sender] = FHE.and(FHE.asEbool(invited), passed[msg.sender]); // finds unset-flag
        FHE.allowThis(admitted[msg.sender]);
    }
}
