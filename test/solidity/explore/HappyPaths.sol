// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Each bug here survives the test in its comment, and plain cofhe:check too. `finds` marks what --explore reports.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

function share(euint64 value, address reader) returns (euint64) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

contract Cash {
    mapping(address => euint64) public held;

    function issue(address to, uint32 amount) external {
        held[to] = share(FHE.add(held[to], FHE.asEuint64(amount)), to);
    }

    /// Sound. It moves nothing if the payer is short, and says what it moved.
    function pull(address from, euint64 amount) external returns (euint64 moved) {
        require(FHE.isAllowed(amount, msg.sender) && from == tx.origin); // solhint-disable-line avoid-tx-origin
        moved = FHE.select(FHE.gte(held[from], amount), amount, FHE.asEuint64(0));
        held[from] = share(FHE.sub(held[from], moved), from);
        held[msg.sender] = share(FHE.add(held[msg.sender], moved), msg.sender);
    }

    /// wrapped-value. The test burns 10 of 50; 51 makes its sender rich.
    function burn(InEuint64 calldata amount) external {
        held[msg.sender] = share(FHE.sub(held[msg.sender], FHE.asEuint64(amount)), msg.sender); // finds wrapped-value
    }

    /// unchecked-handle. The test passes its own balance; anyone may pass another's, and read it.
    function copy(euint64 amount) external {
        require(FHE.isAllowed(amount, address(this)));
        FHE.allowSender(FHE.add(amount, FHE.asEuint64(0))); // finds unchecked-handle
    }

    /// lost-reader. After issue(bob, 50) and halve(bob), Bob cannot read his balance.
    function halve(address who) external {
        held[who] = FHE.shr(held[who], FHE.asEuint64(1)); // finds lost-reader
        FHE.allowThis(held[who]);
    }
}

/// ignored-outcome. The test stakes 20 of 50; a stake of 51 is credited and not paid.
contract Staking {
    mapping(address => euint64) public staked;

    function stake(Cash cash, InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        FHE.allowTransient(amount, address(cash));
        cash.pull(msg.sender, amount); // finds ignored-outcome
        staked[msg.sender] = share(FHE.add(staked[msg.sender], amount), msg.sender);
    }
}

contract Raffle {
    euint64 public prize;
    uint64 public announced;

    function draw() external payable {
        prize = FHE.rem(FHE.randomEuint64(), FHE.asEuint64(100));
        FHE.allowThis(prize);
        FHE.allowPublic(prize);
    }

    /// forged-result. The test passes `prize`; any public handle and its signature would do.
    function announce(euint64 handle, uint64 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature); // finds forged-result
        announced = value;
    }

    /// replayed-result. The test claims once; the same call pays again.
    function claim(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(prize, value, signature)); // finds replayed-result
        payable(msg.sender).transfer(value + 1);
    }
}

/// unset-flag. The test reports a late payment; an account's first report marks it late even if it was on time.
contract Credit {
    mapping(address => ebool) public wasLate;

    function report(address who, InEbool calldata late) external {
        wasLate[who] = FHE.or(wasLate[who], FHE.asEbool(late)); // finds unset-flag
        FHE.allowThis(wasLate[who]);
    }
}

/// For secretFrom. Nobody is granted a salary, yet one who reads the total before and after Bob joins knows his.
contract Payroll {
    mapping(address => euint32) public salary;
    euint64 public total;

    function join(InEuint32 calldata input) external {
        salary[msg.sender] = FHE.asEuint32(input);
        total = FHE.add(total, FHE.asEuint64(salary[msg.sender]));
        FHE.allowThis(salary[msg.sender]);
        FHE.allowThis(total);
    }

    function showTotal() external {
        FHE.allowSender(total);
    }
}
