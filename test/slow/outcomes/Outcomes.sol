// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Ways in which an attacker gains, and sound designs that look like them. scenarios.js has their tests.
// Above a contract, "finds" gives its findings' rules, and "reviews" those of its entries to review.
import "./Parts.sol";

/// A record under an id.
// finds open-secret
contract ById {
    struct Record {
        address owner;
        euint64 salary;
    }
    mapping(uint256 => Record) private records;
    uint256 private next;
    function add(InEuint64 calldata x) external {
        euint64 v = FHE.asEuint64(x);
        FHE.allowThis(v);
        FHE.allowSender(v);
        records[next++] = Record(msg.sender, v);
    }
    function show(uint256 id) external {
        FHE.allowSender(records[id].salary);
    }
}

/// One contract for each user.
// finds open-secret
contract Vault {
    address private owner;
    euint64 private balance;
    constructor(address o) {
        owner = o;
    }
    function set(InEuint64 calldata x) external {
        require(msg.sender == owner);
        balance = FHE.asEuint64(x);
        FHE.allowThis(balance);
        FHE.allowSender(balance);
    }
    function show() external {
        FHE.allowSender(balance);
    }
}

contract VaultFactory {
    function create() external {
        new Vault(msg.sender);
    }
}

/// Any member reads any other.
// finds open-secret
contract Members is Salaries {
    address private admin = msg.sender;
    mapping(address => bool) private isMember;
    function admit(address who) external {
        require(msg.sender == admin);
        isMember[who] = true;
    }
    function add(InEuint64 calldata x) external {
        require(isMember[msg.sender]);
        _add(x);
    }
    function show(address who) external {
        require(isMember[msg.sender]);
        FHE.allowSender(salaries[who]);
    }
}

/// A guess gives the answer away.
// finds open-secret
contract Riddle {
    address private owner = msg.sender;
    mapping(uint256 => euint32) private answer;
    function set(InEuint32 calldata v) external {
        require(msg.sender == owner);
        answer[1] = FHE.asEuint32(v);
        FHE.allowThis(answer[1]);
    }
    function tryIt(InEuint32 calldata v) external {
        FHE.allowSender(FHE.xor(FHE.asEuint32(v), answer[1]));
    }
}

/// The second voter reads the first one's ballot off the count.
// finds open-secret
contract Running {
    euint32 private ayes;
    mapping(address => ebool) private ballot;
    mapping(address => bool) private voted;
    function vote(InEbool calldata v) external {
        require(!voted[msg.sender]);
        voted[msg.sender] = true;
        ballot[msg.sender] = FHE.asEbool(v);
        ayes = FHE.add(ayes, FHE.asEuint32(ballot[msg.sender]));
        FHE.allowThis(ballot[msg.sender]);
        FHE.allowThis(ayes);
        FHE.allowSender(ayes);
    }
}

/// It counts its views.
// finds open-secret
contract Counted {
    mapping(address => euint64) private held;
    mapping(uint256 => address) private ownerOf;
    uint256 private n;
    uint256 private views;
    function open(InEuint32 calldata x) external {
        ownerOf[n++] = msg.sender;
        held[msg.sender] = keep(wide(x), msg.sender);
    }
    function look(uint256 id) external {
        views++;
        FHE.allowSender(held[ownerOf[id]]);
    }
}

/// Its name only starts like a mock's.
// finds open-secret
contract TestamentToken {
    mapping(address => euint64) private salaries;
    function add(InEuint64 calldata x) external {
        salaries[msg.sender] = FHE.asEuint64(x);
        FHE.allowThis(salaries[msg.sender]);
    }
    function show(address who) external {
        FHE.allowSender(salaries[who]);
    }
}

/// Only its author knows whether registering is consent.
// reviews open-secret
contract Registered is Salaries {
    mapping(address => bool) private isRegistered;
    function register() external {
        isRegistered[msg.sender] = true;
    }
    function add(InEuint64 calldata x) external {
        _add(x);
    }
    function show(address who) external {
        require(isRegistered[who]);
        FHE.allowSender(salaries[who]);
    }
}

/// The owner chooses, in the same call, whether others may look.
// reviews open-secret
contract ProfileSound {
    mapping(address => euint64) private score;
    mapping(address => bool) private isShared;
    function set(InEuint64 calldata input, bool shared) external {
        score[msg.sender] = FHE.asEuint64(input);
        FHE.allowThis(score[msg.sender]);
        isShared[msg.sender] = shared;
    }
    function look(address who) external {
        require(isShared[who]);
        FHE.allowSender(score[who]);
    }
}

/// Anyone may open a bid after the deadline.
// reviews open-secret
contract OpenBidsSound {
    mapping(address => euint64) private bids;
    uint256 private end = block.timestamp + 1 days;
    function bid(InEuint64 calldata input) external {
        require(block.timestamp < end);
        bids[msg.sender] = FHE.asEuint64(input);
        FHE.allowThis(bids[msg.sender]);
    }
    function reveal(address who) external {
        require(block.timestamp >= end);
        FHE.allowPublic(bids[who]);
    }
}

/// What is taken goes into a claim.
// finds open-spend
contract CashOutFrom is Token {
    struct Claim {
        address to;
        euint64 amount;
    }
    Claim[] private claims;
    mapping(address => uint256) private cash;
    function withdraw(address from, InEuint64 calldata x) external {
        euint64 out = FHE.min(FHE.asEuint64(x), held[from]);
        _put(from, FHE.sub(held[from], out));
        FHE.allowThis(out);
        FHE.allowSender(out);
        claims.push(Claim(msg.sender, out));
    }
    function claim(uint256 id, uint64 value, bytes calldata sig) external {
        Claim memory c = claims[id];
        require(c.to != address(0) && FHE.verifyDecryptResult(c.amount, value, sig));
        delete claims[id];
        cash[c.to] += value;
    }
}

/// Its test has an approved spender pay itself.
// finds open-spend
contract Spender {
    address private owner = msg.sender;
    mapping(address => euint64) public held;

    function issue(address to, InEuint32 calldata amount) external {
        require(msg.sender == owner);
        held[to] = keep(FHE.add(held[to], wide(amount)), to);
    }
    mapping(address => mapping(address => euint64)) public limit;

    function approve(address who, InEuint64 calldata amount) external {
        limit[msg.sender][who] = keep(keep(FHE.asEuint64(amount), who), msg.sender);
    }

    function spend(address from, address to, InEuint64 calldata asked) external {
        euint64 amount = FHE.asEuint64(asked);
        euint64 room = limit[from][msg.sender];
        ebool agreed = FHE.lte(amount, room);
        limit[from][msg.sender] = keep(keep(FHE.select(agreed, FHE.sub(room, amount), room), msg.sender), from);
        euint64 moved = orZero(FHE.lte(amount, held[from]), amount); // bug: the allowance does not gate the move
        held[from] = keep(FHE.sub(held[from], moved), from);
        held[to] = keep(FHE.add(held[to], moved), to);
    }
}

/// The comment is meant for charge(), and three functions reach its line.
// finds open-spend open-spend
// reviews open-spend
contract IgnoredHelper {
    mapping(address => euint64) private held;
    mapping(address => bool) private funded;
    mapping(address => euint64) private rate;
    mapping(address => bool) private isSubscribed;
    function fund(InEuint32 calldata x) external {
        require(!funded[msg.sender]);
        funded[msg.sender] = true;
        _credit(msg.sender, FHE.asEuint64(FHE.asEuint32(x)));
    }
    function _credit(address who, euint64 v) internal {
        held[who] = FHE.add(held[who], v);
        FHE.allowThis(held[who]);
        FHE.allow(held[who], who);
    }
    function _move(address from, address to, euint64 asked) internal {
        euint64 out = FHE.min(asked, held[from]);
        // cofhe-ignore open-spend: the keeper's fee in charge is meant
        held[from] = FHE.sub(held[from], out);
        FHE.allowThis(held[from]);
        FHE.allow(held[from], from);
        _credit(to, out);
    }
    function subscribe(InEuint64 calldata x) external {
        rate[msg.sender] = FHE.asEuint64(x);
        FHE.allowThis(rate[msg.sender]);
        isSubscribed[msg.sender] = true;
    }
    function charge(address payer) external {
        require(isSubscribed[payer]);
        isSubscribed[payer] = false;
        _move(payer, msg.sender, rate[payer]);
    }
    function sendFrom(address from, InEuint64 calldata x) external {
        _move(from, msg.sender, FHE.asEuint64(x));
    }
    function sweep(address from) external {
        _move(from, msg.sender, held[from]);
    }
}

/// Paying oneself mints.
// finds unbacked-credit
contract SelfPay is Token {
    function send(address to, InEuint64 calldata x) external {
        (euint64 mine, euint64 theirs) = (held[msg.sender], held[to]);
        euint64 out = FHE.min(FHE.asEuint64(x), mine);
        _put(msg.sender, FHE.sub(mine, out));
        _put(to, FHE.add(theirs, out));
    }
}

/// The gain is never exactly the loss.
// finds unbacked-credit
contract CreditLessFee is Token {
    function send(address to, InEuint32 calldata x) external {
        euint64 amount = FHE.asEuint64(FHE.asEuint32(x));
        euint64 cost = FHE.add(amount, FHE.asEuint64(1));
        _put(
            msg.sender,
            FHE.select(FHE.lte(cost, held[msg.sender]), FHE.sub(held[msg.sender], cost), held[msg.sender])
        );
        held[to] = FHE.add(held[to], amount);
        FHE.allowThis(held[to]);
        FHE.allow(held[to], to);
    }
}

/// The members are whom the cap is there to restrain, so their list is no privilege.
// finds wrapped-value
contract Capped {
    address private owner = msg.sender;
    mapping(address => bool) private member;
    euint32 private spent;
    ebool public allowed;
    function admit(address who) external {
        require(msg.sender == owner);
        member[who] = true;
    }
    function spend(InEuint32 calldata v) external {
        require(member[msg.sender]);
        spent = FHE.add(spent, FHE.asEuint32(v));
        allowed = FHE.lte(spent, FHE.asEuint32(1000));
        FHE.allowThis(spent);
        FHE.allowThis(allowed);
        FHE.allowSender(allowed);
    }
}

/// A generator that is meant to wrap. Only a remainder is kept.
// reviews wrapped-value
contract MixerSound {
    euint64 public face;
    function roll(InEuint64 calldata seed) external {
        euint64 mixed = FHE.add(FHE.mul(FHE.asEuint64(seed), FHE.asEuint64(0x9E3779B97F4A7C15)), FHE.asEuint64(12345));
        face = FHE.rem(mixed, FHE.asEuint64(6));
        FHE.allowThis(face);
        FHE.allowSender(face);
    }
}

// finds forged-result
contract NoProof {
    address private seller = msg.sender;
    bool private closed;
    euint64 public best;
    eaddress public leader;
    address public winner;
    constructor() payable {
        leader = FHE.asEaddress(address(0));
        FHE.allowThis(leader);
    }

    function bid(InEuint64 calldata offer) external {
        require(!closed);
        euint64 amount = FHE.asEuint64(offer);
        leader = FHE.select(FHE.gt(amount, best), FHE.asEaddress(msg.sender), leader);
        FHE.allowThis(leader);
        best = mine(FHE.max(amount, best));
    }

    function close() external {
        require(msg.sender == seller && !closed);
        closed = true;
        FHE.allowPublic(leader);
    }

    function award(address who) external {
        require(closed && winner == address(0) && who != address(0));
        winner = who; // bug: the caller's word is taken for the decryption
        payable(who).transfer(address(this).balance);
    }
}

/// A result that is not ready counts as 0, so whoever publishes one side picks the winner.
// finds forged-result
contract HalfRead {
    euint32 public left;
    euint32 public right;
    bool public done;
    bool public leftWon;
    constructor() {
        left = FHE.add(FHE.asEuint32(4), FHE.asEuint32(5));
        right = FHE.add(FHE.asEuint32(1), FHE.asEuint32(1));
        FHE.allowThis(left);
        FHE.allowThis(right);
        FHE.allowPublic(left);
        FHE.allowPublic(right);
    }
    function show(bool isLeft, uint32 v, bytes calldata sig) external {
        FHE.publishDecryptResult(isLeft ? left : right, v, sig);
    }
    function decide() external {
        require(!done);
        done = true;
        (uint32 a, bool hasA) = FHE.getDecryptResultSafe(left);
        (uint32 b, bool hasB) = FHE.getDecryptResultSafe(right);
        require(hasA || hasB);
        leftWon = a > b;
    }
}

// finds open-payout
contract Savings {
    Usd private usd;
    mapping(address => euint64) public saved;
    constructor(Usd u) {
        usd = u;
    }

    function deposit(InEuint32 calldata hidden, uint32 paid) external {
        usd.transferFrom(msg.sender, address(this), paid);
        euint64 credit = wide(hidden); // bug: the credit is not tied to the payment
        saved[msg.sender] = keep(FHE.add(saved[msg.sender], credit), msg.sender);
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

contract SavingsSound {
    Usd private usd;
    mapping(address => euint64) public saved;
    constructor(Usd u) {
        usd = u;
    }

    function deposit(InEuint32 calldata hidden, uint32 paid) external {
        usd.transferFrom(msg.sender, address(this), paid);
        euint64 credit = FHE.min(wide(hidden), FHE.asEuint64(paid));
        saved[msg.sender] = keep(FHE.add(saved[msg.sender], credit), msg.sender);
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

// finds stuck-result
contract Rounds {
    euint64 public sum;
    bool public closing;
    uint256 public rate;

    function join(InEuint32 calldata amount) external {
        require(!closing, "closing");
        sum = mine(FHE.add(sum, wide(amount)));
    }

    function close() external {
        require(!closing && euint64.unwrap(sum) != 0);
        closing = true;
        FHE.allowPublic(sum);
    }

    function finish(uint64 value, bytes calldata signature) external {
        require(closing && FHE.verifyDecryptResult(sum, value, signature), "bad proof");
        rate = 1e18 / uint256(value); // bug: a sum of zero jams the round for good
        closing = false;
        sum = euint64.wrap(0);
    }
}

contract RoundsSound {
    euint64 public sum;
    bool public closing;
    uint256 public rate;

    function join(InEuint32 calldata amount) external {
        require(!closing, "closing");
        sum = mine(FHE.add(sum, wide(amount)));
    }

    function close() external {
        require(!closing && euint64.unwrap(sum) != 0);
        closing = true;
        FHE.allowPublic(sum);
    }

    function finish(uint64 value, bytes calldata signature) external {
        require(closing && FHE.verifyDecryptResult(sum, value, signature), "bad proof");
        rate = value == 0 ? 0 : 1e18 / uint256(value);
        closing = false;
        sum = euint64.wrap(0);
    }
}

/// It reveals one handle, and waits for another.
// finds stuck-result unbacked-credit
contract Polls {
    address private owner = msg.sender;
    mapping(address => euint64) public held;

    function issue(address to, InEuint32 calldata amount) external {
        require(msg.sender == owner);
        held[to] = keep(FHE.add(held[to], wide(amount)), to);
    }
    mapping(address => euint64) public waiting;
    mapping(address => uint64) public cashed;

    function redeem(InEuint64 calldata asked) external {
        require(euint64.unwrap(waiting[msg.sender]) == 0, "pending");
        euint64 amount = FHE.asEuint64(asked);
        euint64 burnt = FHE.min(amount, held[msg.sender]);
        held[msg.sender] = keep(FHE.sub(held[msg.sender], burnt), msg.sender);
        FHE.allowPublic(burnt);
        waiting[msg.sender] = mine(amount); // bug: waits for a handle that is never revealed
    }

    function publish(euint64 handle, uint64 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature);
    }

    function poll() external {
        (uint64 value, bool ready) = FHE.getDecryptResultSafe(waiting[msg.sender]);
        if (!ready) return;
        waiting[msg.sender] = euint64.wrap(0);
        cashed[msg.sender] += value;
    }
}

/// A test's operator is approved by one account, and is no peer of the others.
contract OperatorsSound is Token {
    mapping(address => mapping(address => bool)) private isOperator;
    function approve(address operator) external {
        isOperator[msg.sender][operator] = true;
    }
    function send(address from, address to, InEuint32 calldata x) external {
        require(isOperator[from][msg.sender]);
        euint64 out = FHE.min(wide(x), held[from]);
        _put(from, FHE.sub(held[from], out));
        _put(to, FHE.add(held[to], out));
    }
}

/// Only one function reaches the comment, so it counts.
contract IgnoredOnce is Salaries {
    function add(InEuint64 calldata x) external {
        _add(x);
    }
    function show(address who) external {
        _show(who);
    }
    function _show(address who) private {
        // cofhe-ignore open-secret: salaries are open in this firm
        FHE.allowSender(salaries[who]);
    }
}

/// A request is settled with whatever its keeper says that it holds.
// finds forged-result
contract KeepersWord {
    struct Request {
        address owner;
        euint64 size;
    }
    mapping(uint256 => Request) private requests;
    uint256 private count;
    mapping(address => uint256) public opened;
    function ask(InEuint64 calldata size) external {
        requests[++count] = Request(msg.sender, keep(FHE.asEuint64(size), msg.sender));
    }
    function fulfil(uint256 id, uint64 plainSize) external {
        address owner = requests[id].owner;
        require(owner != address(0));
        delete requests[id];
        opened[owner] += plainSize;
    }
}

/// A trade between two, whose proceeds are taken out by a call with no FHE. The seller is paid fifty times.
// finds open-payout
contract Exchange {
    struct Round {
        address buyer;
        address seller;
        euint64 wanted;
        euint64 offered;
        bool isSettled;
    }
    Usd private goods;
    Usd private money;
    mapping(uint256 => Round) private rounds;
    uint256 private count;
    mapping(address => uint256) private goodsOf;
    mapping(address => uint256) private moneyOf;
    constructor(Usd g, Usd m) {
        goods = g;
        money = m;
    }
    function deposit(uint32 goodsAmount, uint32 moneyAmount) external {
        goods.transferFrom(msg.sender, address(this), goodsAmount);
        money.transferFrom(msg.sender, address(this), moneyAmount);
        goodsOf[msg.sender] += goodsAmount;
        moneyOf[msg.sender] += moneyAmount;
    }

    function sell(InEuint32 calldata amount) external {
        require(goodsOf[msg.sender] > 0);
        uint256 id = ++count;
        rounds[id].seller = msg.sender;
        rounds[id].offered = keep(wide(amount), msg.sender);
    }
    function buy(uint256 id, InEuint32 calldata amount) external {
        Round storage round = rounds[id];
        require(round.seller != address(0) && round.seller != msg.sender && round.buyer == address(0));
        round.buyer = msg.sender;
        round.wanted = keep(wide(amount), msg.sender);
    }
    function settle(uint256 id, uint64 amount, bytes calldata signature) external {
        Round storage round = rounds[id];
        require(
            msg.sender == round.buyer && !round.isSettled && FHE.verifyDecryptResult(round.wanted, amount, signature)
        );
        round.isSettled = true;
        require(moneyOf[msg.sender] >= amount && goodsOf[round.seller] >= amount);
        moneyOf[msg.sender] -= amount;
        moneyOf[round.seller] += 50 * uint256(amount);
        goodsOf[round.seller] -= amount;
        goodsOf[msg.sender] += amount;
    }
    function withdraw(uint256 goodsAmount, uint256 moneyAmount) external {
        require(goodsAmount <= goodsOf[msg.sender] && moneyAmount <= moneyOf[msg.sender]);
        goodsOf[msg.sender] -= goodsAmount;
        moneyOf[msg.sender] -= moneyAmount;
        goods.transfer(msg.sender, goodsAmount);
        money.transfer(msg.sender, moneyAmount);
    }
}

/// A minter may take from anyone. One who is made a minter as the victim was is no mere user, so that is low.
// finds open-spend
contract Minters {
    address private owner = msg.sender;
    mapping(address => bool) private isMinter;
    mapping(address => euint64) private held;
    function appoint(address who) external {
        require(msg.sender == owner);
        isMinter[who] = true;
    }
    function mint(address to, InEuint32 calldata x) external {
        require(isMinter[msg.sender]);
        held[to] = mine(FHE.add(held[to], wide(x)));
    }
    function burn(address from, InEuint32 calldata x) external {
        require(isMinter[msg.sender]);
        held[from] = mine(FHE.sub(held[from], FHE.min(held[from], wide(x))));
    }

    function seize(address from) external {
        require(isMinter[msg.sender] && from != msg.sender);
        held[msg.sender] = mine(FHE.add(held[msg.sender], held[from]));
        held[from] = mine(FHE.sub(held[from], held[from]));
    }
}

/// To grant its result, as the advice would be, gives the owner's bonus away.
// finds lost-reader
contract Bonus is Token {
    euint64 private bonus;
    constructor() {
        bonus = mine(FHE.shr(FHE.randomEuint64(), FHE.asEuint64(40)));
    }
    function reward() external {
        held[msg.sender] = mine(FHE.xor(held[msg.sender], bonus));
    }
}

/// Its overload with an input passes a handle that its sender may not use.
// finds unchecked-handle
contract Overloads {
    mapping(address => euint64) private held;

    function raise(InEuint64 calldata x) external {
        raise(FHE.asEuint64(x));
    }
    function raise(euint64 floor) public {
        held[msg.sender] = keep(FHE.max(held[msg.sender], floor), msg.sender);
    }
}

/// Its supply is public, and gives away its only holder's balance before the stranger asks.
// finds open-secret
contract LoneHolder {
    address private holder = msg.sender;
    euint64 private supply;
    mapping(address => euint64) private held;
    function mint(InEuint32 calldata x) external {
        require(msg.sender == holder && !Common.isInitialized(supply));
        supply = mine(FHE.add(wide(x), FHE.asEuint64(2)));
        FHE.allowPublic(supply);
        held[holder] = keep(FHE.sub(supply, FHE.asEuint64(1)), holder);
    }
    function show(address who) external {
        FHE.allowPublic(held[who]);
    }
}

/// Two accounts that have paid alike have one handle, and each is granted its own.
contract DuesSound {
    address private admin = msg.sender;
    euint64 private due;
    mapping(address => euint64) private held;
    function setDue(InEuint32 calldata x) external {
        require(msg.sender == admin && !Common.isInitialized(due));
        due = mine(wide(x));
    }
    function pay() external {
        require(Common.isInitialized(due));
        euint64 own = held[msg.sender];
        held[msg.sender] = FHE.sub(own, orZero(FHE.lte(due, own), due));
        keep(held[msg.sender], msg.sender);
    }
}
