// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable max-states-count */

// Each form of advice. In Advised a finding has a line, and in Unadvised a line would be wrong.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

function keep(euint32 value) returns (euint32) {
    FHE.allowThis(value);
    return value;
}

contract Quoter {
    euint32 private answer;

    function echo(euint32 value) external {
        // cofhe-ignore stored-without-access: it only gives the handle back
        answer = value;
    }

    function quote() external returns (euint32) {
        if (euint32.unwrap(answer) != 0) return answer;
        euint32 own = FHE.asEuint32(3);
        FHE.allowTransient(own, msg.sender);
        return own;
    }

    function take(euint32 value) external {
        require(FHE.isAllowed(value, msg.sender));
        FHE.not(value);
    }
}

abstract contract Secretive {
    euint32 public secret;
    euint32 public mine;
    uint256 public paid;

    function hide(uint32 plain) external {
        secret = keep(FHE.not(FHE.asEuint32(plain)));
        mine = keep(FHE.not(FHE.asEuint32(plain + 1)));
        FHE.allowSender(mine);
    }
}

contract Advised is Secretive {
    struct Row {
        euint32 a;
        euint32 b;
    }

    euint32 public first = FHE.asEuint32(11); // finds stored-without-access
    euint32 public immutable fixedValue;
    euint32 public plain;
    euint32 public left;
    euint32 public right;
    Row public row;
    euint32[] public list;
    euint32[] public sparse;
    bytes32 public word;
    bytes32 public named;
    bytes public job;
    euint32 public bid;
    euint32 public prize;
    mapping(address => euint32) public claims;
    mapping(address => mapping(Quoter => euint32)) public stake;
    mapping(Quoter => euint32) public share;
    mapping(uint256 => ebool) public flags;

    constructor() {
        fixedValue = FHE.asEuint32(12); // finds stored-without-access
    }

    function store() external {
        plain = FHE.asEuint32(13); // finds stored-without-access
        (left, right) = (FHE.asEuint32(14), FHE.asEuint32(15)); // finds stored-without-access
        row = Row(FHE.asEuint32(16), FHE.asEuint32(17)); // finds stored-without-access
        list.push(FHE.asEuint32(18)); // finds stored-without-access
        word = euint32.unwrap(FHE.asEuint32(19)); // finds stored-without-access
        job = abi.encode(FHE.asEuint32(20)); // finds stored-without-access
        euint32 local = FHE.asEuint32(21);
        named = euint32.unwrap(local); // finds stored-without-access
        euint32[] memory made = new euint32[](2);
        (made[0], made[1]) = (keep(FHE.asEuint32(22)), FHE.asEuint32(23));
        sparse = made; // finds stored-without-access
    }

    function use(uint256 index) external {
        euint32[12] memory all;
        (all[0], all[1], all[2], all[3], all[4], all[5]) = (first, fixedValue, plain, left, right, row.a);
        (all[6], all[7], all[8], all[9]) = (row.b, list[0], euint32.wrap(word), abi.decode(job, (euint32)));
        (all[10], all[11]) = (euint32.wrap(named), sparse[1]);
        FHE.not(all[index]);
    }

    function show(euint32 amount) external {
        FHE.allowSender(FHE.not(amount)); // finds unchecked-handle
    }

    function pass(Quoter quoter, euint32 amount) external {
        quoter.take(amount); // finds unchecked-handle
    }

    function lend(Quoter quoter) external {
        FHE.allow(secret, address(quoter));
        FHE.allow(mine, address(quoter));
    }

    function charge(Quoter quoter) external {
        FHE.allowSender(FHE.not(quoter.quote())); // finds unchecked-handle
    }

    function offer(InEuint32 calldata input) external {
        bid = FHE.asEuint32(input);
        FHE.allowPublic(bid); // finds input-made-public
    }

    function offerKept(InEuint32 calldata input) external {
        bid = keep(FHE.asEuint32(input));
        FHE.allowPublic(bid); // finds input-made-public
    }

    function useBid() external {
        FHE.not(bid);
    }

    function report(InEbool calldata late) external {
        flags[0] = FHE.or(flags[0], FHE.asEbool(late)); // finds unset-flag
        ebool never;
        flags[1] = FHE.or(flags[2], never); // finds unset-flag
        FHE.allowThis(flags[0]);
        FHE.allowThis(flags[1]);
    }

    function put(Quoter quoter, uint32 amount) external {
        FHE.allowSender(stake[msg.sender][quoter] = keep(FHE.asEuint32(amount)));
        FHE.allow(share[quoter] = keep(FHE.asEuint32(amount + 1)), address(quoter));
    }

    function flip(Quoter quoter) external {
        stake[msg.sender][quoter] = keep(FHE.not(stake[msg.sender][quoter])); // finds lost-reader
        share[quoter] = keep(FHE.not(share[quoter])); // finds lost-reader
    }

    function draw(uint32 seed) external {
        FHE.allowPublic(prize = FHE.xor(FHE.asEuint32(seed), FHE.asEuint32(1)));
        FHE.allowPublic(claims[msg.sender] = FHE.xor(FHE.asEuint32(seed), FHE.asEuint32(2)));
    }

    function trust(uint32 value, bytes calldata signature) external {
        FHE.verifyDecryptResultSafe(prize, value, signature); // finds forged-result
        paid = value;
    }

    function note(uint32 value, bytes calldata signature) external returns (bool isRight) {
        isRight = FHE.verifyDecryptResultSafe(prize, value, signature); // finds forged-result
        paid = value;
    }

    function trustAll(uint32[] calldata values, bytes[] calldata signatures) external {
        euint32[] memory handles = new euint32[](1);
        handles[0] = prize;
        FHE.verifyDecryptResultBatchSafe(handles, values, signatures); // finds forged-result
        paid = values[0];
    }

    function announce(euint32 handle, uint32 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature); // finds forged-result
        paid = value;
    }

    function claim(uint256 handle, uint32 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature); // finds forged-result
        paid = value;
    }
}

contract Unadvised is Secretive {
    struct Request {
        ebool flag;
    }

    mapping(uint256 => euint32) private byId;
    euint32[] private list;
    euint32 private held;
    euint32 private queued;
    uint256 private count;
    bytes32 private pending;

    function store(bool isWanted) external returns (euint32) {
        if (isWanted) held = FHE.asEuint32(31); // finds stored-without-access
        pending = euint32.unwrap(FHE.not(FHE.asEuint32(30))); // finds stored-without-access
        byId[++count] = FHE.asEuint32(32); // finds stored-without-access
        euint32[] memory made = new euint32[](count + 1);
        for (uint32 i; i < made.length; ++i) made[i] = FHE.asEuint32(33 + i);
        list = made; // finds stored-without-access
        return byId[0] = FHE.asEuint32(40); // finds stored-without-access
    }

    function storeGiven(euint32 value) external {
        held = value; // finds stored-without-access
    }

    function use() external {
        FHE.and(FHE.and(held, byId[0]), list[0]);
    }

    function show(euint32 amount) external {
        _show(amount); // finds unchecked-handle
    }

    function queue(euint32 amount) external {
        queued = amount;
    }

    function release() external {
        FHE.allowSender(queued); // finds unchecked-handle
    }

    function offer(InEuint32 calldata input) external {
        _reveal(FHE.asEuint32(input));
    }

    function report(Request calldata request, InEbool calldata late) external {
        FHE.allowSender(FHE.or(request.flag, FHE.asEbool(late))); // finds unset-flag
    }

    function draw(uint256 id) external {
        FHE.allowPublic(byId[id] = FHE.xor(FHE.asEuint32(id), FHE.asEuint32(3)));
    }

    function handleOf(uint256 id) external view returns (euint32) {
        return byId[id];
    }

    function announce(euint32 handle, uint32 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature); // finds forged-result replayed-result
        paid += value;
    }

    function _show(euint32 amount) private {
        FHE.allowSender(amount);
    }

    function _reveal(euint32 value) private {
        FHE.allowPublic(value); // finds input-made-public
    }
}
