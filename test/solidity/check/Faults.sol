// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable no-empty-blocks, check-send-result */

// Code that takes a true replay to judge, or on which advice can go wrong.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Hungry {
    uint256 public received;

    receive() external payable {
        received = msg.value;
    }

    function ping() external pure returns (bytes32 hash) {
        for (uint256 i; i < 2000; i++) hash = keccak256(abi.encode(hash));
    }
}

/// The hook runs out of gas each time.
contract CappedCall {
    euint32 public value;

    function put(Hungry hook) external {
        value = FHE.asEuint32(5); // finds stored-without-access
        try hook.ping{gas: 50_000}() {
            FHE.allowThis(value);
        } catch {}
    }

    function putForRetry(Hungry hook) external {
        value = FHE.asEuint32(6);
        try hook.ping{gas: 50_000}() {} catch {
            FHE.allowThis(value);
        }
    }

    function pay(address payable hook) external payable {
        value = FHE.asEuint32(7); // finds stored-without-access
        if (hook.send(msg.value)) FHE.allowThis(value);
    }

    function payForRetry(address payable hook) external payable {
        value = FHE.asEuint32(8);
        if (!hook.send(msg.value)) FHE.allowThis(value);
    }
}

contract Child {
    euint32 private immutable value;

    constructor(euint32 given) {
        value = given; // finds stored-without-access
    }

    function use() external {
        FHE.allowSender(value);
    }
}

contract GrantedChild {
    euint32 public immutable value;

    constructor(euint32 given) {
        value = given;
    }
}

contract Mayfly {
    euint32 public value;

    constructor(euint32 given) {
        value = given;
        assembly {
            selfdestruct(caller())
        }
    }
}

library Codec {
    function load(bytes32 word) internal pure returns (euint32) {
        return euint32.wrap(word);
    }
}

contract Hidden {
    bytes private job;
    bytes private packed;
    bytes32 private word;
    bytes32 public pending;

    function put() external {
        job = abi.encode(FHE.asEuint32(5)); // finds stored-without-access
        word = euint32.unwrap(FHE.asEuint32(6)); // finds stored-without-access
    }

    function pack(uint8 tag) external {
        euint32 value = FHE.asEuint32(tag);
        packed = abi.encodePacked(tag, value); // finds stored-without-access
    }

    function use() external {
        FHE.allowSender(abi.decode(job, (euint32)));
        FHE.allowSender(Codec.load(word));
        (bytes memory copy, bytes32 found) = (packed, 0);
        assembly ("memory-safe") {
            found := mload(add(copy, 33))
        }
        FHE.allowSender(Codec.load(found));
    }

    function compare(InEuint32 calldata x) external {
        pending = ebool.unwrap(FHE.gt(FHE.asEuint32(x), FHE.asEuint32(5))); // finds stored-without-access
    }

    function spawn(uint32 plain, bool grants) external {
        euint32 value = FHE.asEuint32(plain);
        if (grants) FHE.allow(value, address(new GrantedChild(value)));
        else new Child(value);
    }

    function spawnBriefly(uint32 plain) external {
        new Mayfly(FHE.asEuint32(plain));
    }
}

contract Pouch {
    mapping(address => euint32) public balance;

    function mint(address to, uint32 amount) external {
        _set(to, FHE.add(balance[to], FHE.asEuint32(amount)));
    }

    function transfer(address to, euint32 amount) external {
        require(FHE.isAllowed(amount, msg.sender));
        euint32 moved = FHE.select(FHE.lte(amount, balance[msg.sender]), amount, FHE.asEuint32(0));
        _set(msg.sender, FHE.sub(balance[msg.sender], moved));
        _set(to, FHE.add(balance[to], moved));
    }

    function showCopy(euint32 value) external {
        (, bytes memory copy) = address(4).staticcall(abi.encode(value));
        FHE.allowSender(abi.decode(copy, (euint32))); // finds unchecked-handle
    }

    function _set(address account, euint32 value) private {
        balance[account] = value;
        FHE.allowThis(value);
        FHE.allow(value, account);
    }
}

contract Deputy {
    address private immutable owner = msg.sender;

    /// A stranger passes the handle of this contract's balance, and is paid all of it.
    function pay(Pouch token, euint32 amount) external {
        token.transfer(msg.sender, amount); // finds unchecked-handle
    }

    function payChecked(Pouch token, euint32 amount) external {
        require(FHE.isAllowed(amount, msg.sender));
        try token.transfer(msg.sender, amount) {} catch {}
    }

    function payAll(Pouch token, euint32 expected) external {
        require(msg.sender == owner && euint32.unwrap(expected) == euint32.unwrap(token.balance(address(this))));
        token.transfer(msg.sender, expected);
    }

    /// As a wallet does.
    function execute(address target, bytes calldata data) external {
        require(msg.sender == owner);
        (bool ok, ) = target.call(data);
        require(ok);
    }
}

contract Advice {
    struct Row {
        euint32 a;
        euint32 b;
        euint32 c;
    }

    struct Sheet {
        uint64 time;
        address owner;
        euint32[2] pair;
        Row row;
    }

    struct Request {
        address owner;
        bytes32 id;
        euint32 amount;
        bytes32 shown;
        bytes32 lost;
    }

    mapping(address => euint32) public balance;
    Request private request;
    Row private row;
    Sheet private sheet;
    euint32[] private list;

    function fund(uint32 amount) external {
        balance[msg.sender] = FHE.asEuint32(amount);
        FHE.allowThis(balance[msg.sender]);
    }

    function covers(address from, euint32 amount) external {
        FHE.allowSender(FHE.gte(balance[from], amount)); // finds unchecked-handle
    }

    function store(InEuint32 calldata x, InEuint32 calldata y) external {
        (euint32 a, euint32 b) = (FHE.asEuint32(x), FHE.asEuint32(y));
        euint32 c = FHE.add(a, b);
        FHE.allowThis(c);
        row = Row({a: a, b: b, c: c}); // finds stored-without-access
    }

    function storeWords(InEuint32 calldata x) external {
        euint32 given = FHE.asEuint32(x);
        (euint32 a, euint32 b, euint32 c) = (FHE.not(given), FHE.square(given), FHE.add(given, given));
        FHE.allowThis(a);
        FHE.allowSender(b);
        // prettier-ignore
        request = Request({ // finds stored-without-access
            lost: euint32.unwrap(c), shown: euint32.unwrap(b), amount: a, id: euint32.unwrap(given), owner: msg.sender
        });
    }

    function storeSparse(uint32 plain) external {
        Sheet memory made;
        (made.pair[1], made.row.b, made.row.c) = (FHE.asEuint32(plain), FHE.asEuint32(1), FHE.asEuint32(plain + 100));
        FHE.allowThis(made.row.b);
        sheet = made; // finds stored-without-access
    }

    function storeLists(uint32 plain) external {
        euint32[] memory made = new euint32[](3);
        (made[1], made[2]) = (FHE.asEuint32(plain + 200), FHE.asEuint32(plain));
        FHE.allowThis(made[1]);
        list = made; // finds stored-without-access
    }
}

contract Undone {
    euint32 public held;

    function keepOwn(Pouch token) external {
        held = token.balance(address(this));
    }

    function queue(euint32 value) external {
        held = value;
    }

    function use() external {
        FHE.not(held);
    }
}

contract Latecomer {
    euint32 public value;

    function put(uint32 plain) external {
        value = FHE.asEuint32(plain); // finds stored-without-access
    }

    function fail(uint32 plain) external {
        _keep(FHE.asEuint32(plain));
        require(plain == 0);
    }

    function neverCalled() external {
        _keep(value);
    }

    function plainly() external {}

    function _keep(euint32 kept) private {
        FHE.allowThis(kept);
    }
}
