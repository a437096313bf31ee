// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The same few bugs, in places that make them more or less severe. A comment gives each one's severity and rule.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

function hold(euint8 value) returns (euint8) {
    FHE.allowThis(value);
    return value;
}

function show(euint8 value) returns (euint8) {
    FHE.allowSender(value);
    return hold(value);
}

/// Who may call. The test gives each function 9 to take from 5, so none needs --explore.
contract Gates {
    enum Rank {
        None,
        Member,
        Officer
    }

    address private immutable founder = msg.sender;
    address private owner;
    uint8 private opened;
    mapping(address => bool) private isMinter;
    mapping(address => Rank) private rank;
    mapping(address => bool) private hasJoined;
    mapping(address => uint256) private points;
    mapping(uint256 => address) private trader;
    mapping(address => euint8) private held;

    function initialize() external {
        require(owner == address(0));
        owner = msg.sender;
    }

    function appoint(address who, Rank given) external {
        require(msg.sender == owner);
        (isMinter[who], rank[who], points[who]) = (true, given, 50);
        held[who] = hold(FHE.asEuint8(5));
    }

    function join() external {
        hasJoined[msg.sender] = true;
        trader[++opened] = msg.sender;
    }

    function byOwner(InEuint8 calldata input) external {
        require(msg.sender == owner);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // low wrapped-value
    }

    function byFounder(InEuint8 calldata input) external {
        require(msg.sender == founder);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // low wrapped-value
    }

    function byMinter(InEuint8 calldata input) external {
        require(isMinter[msg.sender]);
        held[address(this)] = hold(FHE.sub(held[address(this)], FHE.asEuint8(input))); // low wrapped-value
    }

    function byOfficer(InEuint8 calldata input) external {
        require(rank[msg.sender] == Rank.Officer);
        held[address(this)] = hold(FHE.sub(held[address(this)], FHE.asEuint8(input))); // low wrapped-value
    }

    /// The owner sends it in the test, and need not have.
    function byOwnerOrAnyone(InEuint8 calldata input) external {
        require(msg.sender == owner || opened > 0);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // high wrapped-value
    }

    function byHolder(InEuint8 calldata input) external {
        require(Common.isInitialized(held[msg.sender]) && points[msg.sender] >= 10);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // high wrapped-value
    }

    function byTrader(InEuint8 calldata input) external {
        require(hasJoined[msg.sender] && trader[1] == msg.sender);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // high wrapped-value
    }

    /// The test's wallet takes orders from its owner alone, but anyone can have a wallet.
    function byWallet(uint8 amount) external {
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(amount))); // high wrapped-value
    }
}

contract OwnedWallet {
    address private owner = msg.sender;

    function execute(address to, bytes calldata data) external {
        (bool ok, ) = to.call(data);
        require(ok && msg.sender == owner);
    }
}

/// Whose inputs a witness changes.
contract Mint {
    address private owner = msg.sender;
    mapping(address => euint8) private held;
    mapping(address => euint8) private bids;
    mapping(address => euint8) private saved;

    function mint(address to, InEuint8 calldata input) external {
        require(msg.sender == owner);
        held[to] = hold(FHE.asEuint8(input));
    }

    function grant(address to, uint8 amount) external {
        require(msg.sender == owner);
        saved[to] = hold(FHE.asEuint8(amount));
    }

    /// Anyone sends it, but it overflows only if the owner has minted near the maximum.
    function send(address to, InEuint8 calldata input) external {
        euint8 moved = FHE.min(FHE.asEuint8(input), held[msg.sender]);
        held[msg.sender] = hold(FHE.sub(held[msg.sender], moved));
        held[to] = hold(FHE.add(held[to], moved)); // low wrapped-value
    }

    /// A smaller mint would do, and so does a larger input.
    function burn(InEuint8 calldata input) external {
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(input))); // high wrapped-value
    }

    function bid(InEuint8 calldata input) external {
        bids[msg.sender] = hold(FHE.asEuint8(input));
    }

    /// Only the owner sends it, but the bidder has chosen what wraps.
    function settle(address bidder) external {
        require(msg.sender == owner);
        saved[bidder] = hold(FHE.sub(saved[bidder], bids[bidder])); // high wrapped-value
    }

    function fine(address who, InEuint8 calldata input) external {
        require(msg.sender == owner);
        _take(who, FHE.asEuint8(input));
    }

    function spend(InEuint8 calldata input) external {
        _take(msg.sender, FHE.min(FHE.asEuint8(input), FHE.asEuint8(200)));
    }

    /// The owner's way here is the shorter, and is found first.
    function _take(address who, euint8 amount) private {
        saved[who] = hold(FHE.sub(saved[who], amount)); // high wrapped-value
    }
}

contract Cashbook {
    mapping(address => euint8) internal held;

    function withdraw(uint8 amount) external {
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(amount))); // high wrapped-value
    }

    function _burn(uint8 amount) internal {
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(amount))); // low wrapped-value
    }
}

/// What it inherits is as severe as ever, even though it lets a balance be set.
contract MockCashbook is Cashbook {
    function set(InEuint8 calldata input) external {
        held[msg.sender] = hold(FHE.asEuint8(input));
    }

    function burn(uint8 amount) external {
        _burn(amount);
    }

    function drain(uint8 amount) external {
        held[msg.sender] = hold(FHE.sub(held[msg.sender], FHE.asEuint8(amount))); // low wrapped-value
    }
}

/// What becomes of the result.
contract Dials {
    struct Request {
        bytes32 handle;
    }

    address private owner = msg.sender;
    euint8 private free;
    euint8 private owners;
    euint8 private once;
    euint8 private forgotten;
    euint8 private shownLater;
    euint8 private lost;
    euint8 private needed;
    euint8 private awaited;
    Request private request;

    function setFree(InEuint8 calldata input) external {
        free = hold(FHE.asEuint8(input));
    }

    function setOwners(InEuint8 calldata input) external {
        require(msg.sender == owner);
        owners = hold(FHE.asEuint8(input));
    }

    function setOnce(InEuint8 calldata input) external {
        require(!Common.isInitialized(once));
        once = hold(FHE.asEuint8(input));
    }

    function lower(uint8 step) external {
        free = show(FHE.sub(free, FHE.asEuint8(step))); // low wrapped-value, low open-secret
        owners = show(FHE.sub(owners, FHE.asEuint8(step + 1))); // medium wrapped-value, high open-secret
        once = show(FHE.sub(once, FHE.asEuint8(step + 2))); // medium wrapped-value
    }

    function double(uint8 first, uint8 second) external {
        forgotten = hold(FHE.mul(FHE.asEuint8(first), FHE.asEuint8(2))); // low wrapped-value
        shownLater = hold(FHE.mul(FHE.asEuint8(second), FHE.asEuint8(2))); // medium wrapped-value
    }

    function note(uint8 first, uint8 second) external {
        lost = FHE.asEuint8(first); // low stored-without-access
        needed = FHE.asEuint8(second); // medium stored-without-access
    }

    /// No code computes on either, but each is waiting to be decrypted.
    function ask(uint8 first, uint8 second) external {
        awaited = hold(FHE.mul(FHE.asEuint8(first), FHE.asEuint8(2))); // medium wrapped-value
        request = Request(euint8.unwrap(FHE.not(FHE.asEuint8(second)))); // medium stored-without-access
    }

    function answer() external view returns (uint8) {
        return FHE.getDecryptResult(awaited);
    }

    function look() external {
        FHE.allowSender(shownLater);
        FHE.allowSender(needed);
    }

    function noteAgain(uint8 value) external {
        shownLater = FHE.asEuint8(value); // medium stored-without-access
    }

    /// It has the cause of the one in `note`, and stands beside it.
    function noteLast(uint8 value) external {
        needed = FHE.asEuint8(value); // medium stored-without-access
    }
}

/// What it gives away.
contract Prizes {
    euint64 public prize;
    euint64 private sum;
    uint256 private claims;

    function offer(uint64 amount) external payable {
        prize = FHE.asEuint64(amount);
        FHE.allowThis(prize);
    }

    function peek(euint64 value) external {
        FHE.allowSender(value); // high unchecked-handle
    }

    function blend(euint64 value) external {
        sum = FHE.not(value); // medium unchecked-handle
        FHE.allowThis(sum);
    }

    function open() external {
        FHE.allowPublic(prize);
    }

    function pay(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(prize, value, signature)); // high replayed-result
        payable(msg.sender).transfer(value);
    }

    function count(uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(prize, value, signature)); // medium replayed-result
        ++claims;
    }
}

/// Anyone can have the factory make a stall, but not the stall that has the customers.
contract Stall {
    address private keeper;
    mapping(address => euint8) private held;
    mapping(address => euint8) private rating;

    constructor(address given) {
        keeper = given;
    }

    function charge(address who, uint8 amount) external {
        require(msg.sender == keeper);
        held[who] = hold(FHE.sub(held[who], FHE.asEuint8(amount))); // low wrapped-value
    }

    /// It is an account's entry, but nobody pays.
    function rate(uint8 stars) external {
        rating[msg.sender] = show(FHE.mul(FHE.asEuint8(stars), FHE.asEuint8(20))); // medium wrapped-value
    }
}

contract StallFactory {
    Stall public latest;

    function make() external {
        latest = new Stall(msg.sender);
    }
}

/// Only the deployer chooses the first supply.
contract Supply {
    euint8 private total;

    constructor(InEuint8 memory first) {
        total = hold(FHE.asEuint8(first));
    }

    function raise() external {
        total = show(FHE.add(total, FHE.asEuint8(1))); // low wrapped-value, high open-secret
    }
}
