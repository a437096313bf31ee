// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Bugs that a short sequence shows, and that random calls seldom reach. A contract named Sound has no finding.
import "./Parts.sol";

/// It takes any signature, so nothing asks for a true one.
contract IgnoresVerdict is Cashier {
    function claim(uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResultSafe(asked[msg.sender], value, signature); // finds forged-result
        _pay(value);
    }
}

contract NeverVerifies is Cashier {
    // prettier-ignore
    function claim(uint64 value, bytes calldata signature) external { // finds forged-result
        require(signature.length == 65);
        _pay(value);
    }
}

/// It has the ether to pay twice only after a second account's deposit.
contract PaysTwice is Cashier {
    function claim(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(asked[msg.sender], value, signature)); // finds replayed-result
        payable(msg.sender).transfer(value);
    }
}

/// A fee does not buy what is repeated. A price does, and so does ether that is exchanged.
contract Shop is Token {
    mapping(address => uint256) private goods;
    mapping(euint64 => bool) private noted;
    uint256 private fees;

    function reveal() external {
        FHE.allowPublic(held[msg.sender]);
    }

    function claim(uint64 value, bytes calldata signature) external payable {
        require(msg.value >= 0.01 ether);
        require(FHE.verifyDecryptResult(held[msg.sender], value, signature)); // finds replayed-result
        goods[msg.sender] += value;
    }

    /// It only notes the value, however often it is paid to.
    function note(uint64 value, bytes calldata signature) external payable {
        require(FHE.verifyDecryptResult(held[msg.sender], value, signature) && msg.value >= 0.01 ether);
        noted[held[msg.sender]] = true;
        fees += msg.value;
    }

    function buy(uint64 price, bytes calldata signature) external payable {
        require(FHE.verifyDecryptResult(held[msg.sender], price, signature) && msg.value >= price);
        goods[msg.sender] += 5;
    }

    function exchange(uint64 rate, bytes calldata signature) external payable {
        require(FHE.verifyDecryptResult(held[msg.sender], rate, signature));
        goods[msg.sender] += msg.value * rate;
    }
}

/// A sum wraps only with a second bid, which runs no new code.
contract Book {
    mapping(address => uint256) private funds;
    mapping(address => bool) private placed;
    euint64[4] private bids;
    euint64[4] private asks;
    uint8 private bidCount;
    uint8 private askCount;
    uint256 private endsAt;
    bool private isSummed;
    euint64 private demand;
    euint64 private offer;

    function fund() external payable {
        funds[msg.sender] += msg.value;
    }

    function open() external {
        require(endsAt == 0);
        endsAt = block.timestamp + 60;
    }

    function bid(InEuint64 calldata amount) external {
        _enter();
        FHE.allowThis(bids[bidCount++] = FHE.asEuint64(amount));
    }

    function ask(InEuint64 calldata amount) external {
        _enter();
        FHE.allowThis(asks[askCount++] = FHE.asEuint64(amount));
    }

    function sum() external {
        require(!isSummed && block.timestamp >= endsAt);
        require(bidCount > 0 && askCount > 0);
        isSummed = true;
        for (uint8 i; i < bidCount; i++) demand = FHE.add(demand, bids[i]); // finds wrapped-value
        for (uint8 i; i < askCount; i++) offer = FHE.add(offer, asks[i]); // finds wrapped-value
        FHE.allowThis(demand);
        FHE.allowThis(offer);
    }

    function _enter() private {
        require(funds[msg.sender] > 0);
        require(block.timestamp < endsAt);
        require(!placed[msg.sender]);
        placed[msg.sender] = true;
    }
}

/// Its test has one bid, and then runs to the end.
contract Sealed {
    euint64[] private bids;
    euint64 private total;
    uint256 private endsAt = block.timestamp + 1000;
    bool private isClosed;

    function bid(InEuint64 calldata amount) external {
        require(block.timestamp < endsAt);
        bids.push(keep(FHE.asEuint64(amount), msg.sender));
    }

    function close() external {
        require(block.timestamp >= endsAt);
        isClosed = true;
    }

    function settle() external {
        require(isClosed && euint64.unwrap(total) == 0);
        for (uint256 i; i < bids.length; i++) total = FHE.add(total, bids[i]); // finds wrapped-value
        FHE.allowThis(total);
    }
}

/// The zero lacks a grant only if nobody has joined, and its test joins first.
contract Masked {
    mapping(address => euint64) private stake;
    euint64 private tally;
    bool private isClosed;

    function join(InEuint64 calldata amount) external {
        FHE.allowThis(FHE.asEuint64(0));
        FHE.allowThis(stake[msg.sender] = FHE.asEuint64(amount));
    }

    function close() external {
        require(!isClosed);
        isClosed = true;
        tally = FHE.asEuint64(0); // finds stored-without-access
    }

    function publish() external {
        require(isClosed);
        FHE.allowPublic(tally);
    }
}

/// Its test's accounts are too poor to fill it.
contract Till {
    Usd private usd;
    mapping(address => euint64) private cash;

    constructor(Usd token) {
        usd = token;
    }

    function deposit(uint64 amount) external {
        usd.transferFrom(msg.sender, address(this), amount);
        cash[msg.sender] = keep(FHE.add(cash[msg.sender], FHE.asEuint64(amount)), msg.sender); // finds wrapped-value
    }
}

/// No test deploys it. It looks at the balance first, and takes 18 trillion whole tokens to fill.
contract CentTill {
    Cents private cents;
    mapping(address => euint64) private cash;

    constructor(Cents token) {
        cents = token;
    }

    function deposit(uint64 amount) external {
        require(cents.balanceOf(msg.sender) >= amount, "too poor");
        cents.transferFrom(msg.sender, address(this), amount);
        cash[msg.sender] = keep(FHE.add(cash[msg.sender], FHE.asEuint64(amount)), msg.sender); // finds wrapped-value
    }
}

/// No test deploys it, and its bug does not need the token that it is given.
contract Delayed {
    uint256 private opensAt = block.number + 7200;
    Cents private cents;

    constructor(Cents token) {
        cents = token;
    }

    function bid(InEuint64 calldata amount) external {
        require(block.number >= opensAt);
        FHE.allowPublic(FHE.asEuint64(amount)); // finds input-made-public
    }
}

/// Its test runs to the end, after which every call reverts.
contract Finished {
    address private owner = msg.sender;
    bool private isOver;
    mapping(address => euint64) private bids;

    function bid(InEuint32 calldata amount) external {
        require(!isOver);
        bids[msg.sender] = keep(wide(amount), msg.sender);
    }

    function remind(address who) external {
        require(!isOver);
        FHE.allowSender(bids[who]); // finds open-secret
    }

    function end() external {
        require(msg.sender == owner);
        isOver = true;
    }
}

/// An owner is named by the record. A highest bid passes to another.
contract Records {
    struct Record {
        address holder;
        euint64 value;
    }

    Record[] private accounts;
    mapping(uint256 => Record) private highest;

    function open(InEuint32 calldata amount) external {
        accounts.push(Record(msg.sender, keep(wide(amount), msg.sender)));
    }

    function halve(uint256 position) external {
        euint64 half = FHE.shr(accounts[position].value, FHE.asEuint64(1));
        FHE.allowThis(half);
        accounts[position].value = half; // finds lost-reader
    }

    function outbid(uint256 lot, InEuint32 calldata amount) external {
        highest[lot] = Record(msg.sender, keep(wide(amount), msg.sender));
    }
}

/// Inputs as cofhe-contracts 0.1 takes them in `bytes`.
contract Encoded {
    function bid(bytes calldata memo, bytes calldata blob) external {
        require(memo.length < 100);
        FHE.allowPublic(_open(blob)); // finds input-made-public
    }

    function ask(bytes calldata voucher, bytes32 hash) external {
        FHE.allowPublic(FHE.asEuint64(hash, voucher)); // finds input-made-public
    }

    function _open(bytes calldata data) private returns (euint32) {
        return FHE.asEuint32(data);
    }
}

contract SoundCounts {
    euint32 private value;
    euint32 private unset;
    uint32 private shown;
    bool private isUsed;

    function step() external {
        require(!isUsed, "used");
        isUsed = true;
        _keep(value = FHE.asEuint32(1));
    }

    function read() external {
        shown = FHE.getDecryptResult(unset);
    }

    function enter(bytes32 hash, uint8 v, bytes32 r, bytes32 s) external {
        bytes32 digest = keccak256(abi.encode(hash, msg.sender, block.timestamp));
        require(ecrecover(digest, v, r, s) == msg.sender, "not signed");
        _keep(FHE.asEuint32(2));
    }

    function _keep(ebool flag) internal {
        FHE.allowThis(flag);
    }

    function _keep(euint32 number) internal {
        FHE.allowThis(number);
    }
}

/// Its history has products and quotients, on which the solver gives up.
contract SoundLending {
    mapping(address => euint64) private cash;
    mapping(address => euint64) private debt;

    function borrow(InEuint32 calldata amount, InEuint32 calldata rate) external {
        euint64 owed = FHE.div(FHE.mul(wide(amount), wide(rate)), FHE.max(cash[msg.sender], FHE.asEuint64(10_000)));
        debt[msg.sender] = keep(FHE.max(debt[msg.sender], owed), msg.sender);
        cash[msg.sender] = keep(FHE.rem(FHE.xor(cash[msg.sender], owed), FHE.max(owed, FHE.asEuint64(3))), msg.sender);
    }

    function repay(InEuint64 calldata amount) external {
        euint64 paid = FHE.min(FHE.min(FHE.asEuint64(amount), cash[msg.sender]), debt[msg.sender]);
        cash[msg.sender] = keep(FHE.sub(cash[msg.sender], paid), msg.sender);
        debt[msg.sender] = keep(FHE.sub(debt[msg.sender], FHE.and(paid, FHE.asEuint64(0xffffffff00))), msg.sender);
    }
}
