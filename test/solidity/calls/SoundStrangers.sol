// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Sound code that resembles open-secret, open-spend or shared-handle. Nothing here may be a finding.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Accounts, Wagers} from "./Strangers.sol";
import {grant} from "./Untested.sol";

abstract contract Transfers is Accounts {
    function _move(address from, address to, euint64 amount) internal returns (euint64 moved) {
        moved = _affordable(from, amount);
        held[from] = grant(FHE.sub(held[from], moved), from);
        _credit(to, moved);
    }
}

contract SoundBank is Transfers {
    address private immutable owner = msg.sender;
    mapping(address => mapping(address => bool)) private isOperator;

    /// A receiver learns what it was sent.
    function send(address to, InEuint64 calldata amount) external {
        grant(_move(msg.sender, to, FHE.asEuint64(amount)), to);
    }

    function setOperator(address operator) external {
        isOperator[msg.sender][operator] = true;
    }

    function sendFor(address from, address to, InEuint64 calldata amount) external {
        require(isOperator[from][msg.sender]);
        _move(from, to, FHE.asEuint64(amount));
    }

    /// An owner's power.
    function seize(address from) external {
        require(msg.sender == owner);
        FHE.allowSender(held[from]);
        _move(from, msg.sender, held[from]);
    }

    /// A test does this from an account with no role.
    function liquidate(address debtor) external {
        _move(debtor, msg.sender, held[debtor]);
    }

    /// The contract's own entry is nobody's.
    function tap() external {
        _move(address(this), msg.sender, FHE.asEuint64(1));
    }
}

contract SoundMarket is Transfers {
    struct Order {
        address maker;
        euint64 left;
    }

    Order[] private orders;
    mapping(address => bool) private isGivingAway;

    function offer(InEuint64 calldata amount) external {
        orders.push(Order(msg.sender, grant(FHE.asEuint64(amount), msg.sender)));
    }

    /// Its maker has set the bound.
    function fill(uint256 id, InEuint64 calldata amount) external {
        Order storage order = orders[id];
        euint64 taken = FHE.min(FHE.asEuint64(amount), order.left);
        order.left = grant(FHE.sub(order.left, _move(order.maker, msg.sender, taken)), order.maker);
    }

    /// The seller is paid.
    function buy(address payable seller) external payable {
        require(msg.value == 1 ether);
        _move(seller, msg.sender, FHE.asEuint64(1));
        seller.transfer(msg.value);
    }

    function giveAway() external {
        isGivingAway[msg.sender] = true;
    }

    function take(address giver) external {
        require(isGivingAway[giver]);
        _move(giver, msg.sender, FHE.asEuint64(1));
    }
}

contract SoundHints is Accounts {
    mapping(address => euint64) private rank;
    mapping(address => euint64) private pledged;
    mapping(address => bool) private wantsShown;

    function isRich(address who, uint64 bar) external {
        FHE.allowSender(FHE.gte(held[who], FHE.asEuint64(bar)));
    }

    function thousands(address who) external {
        FHE.allowSender(FHE.div(held[who], FHE.asEuint64(1000)));
    }

    function masked(address who) external {
        FHE.allowSender(FHE.xor(held[who], FHE.randomEuint64()));
    }

    function askToBeShown() external {
        wantsShown[msg.sender] = true;
    }

    function show(address who) external {
        require(wantsShown[who]);
        FHE.allowPublic(held[who]);
    }

    /// A test does this from another account.
    function publish(address who) external {
        FHE.allowPublic(held[who]);
    }

    function setRank(uint8 plain) external {
        rank[msg.sender] = grant(FHE.asEuint64(plain), msg.sender);
    }

    /// A constant is no secret.
    function showRank(address who) external {
        FHE.allowSender(rank[who]);
    }

    function pledge() external {
        FHE.allowPublic(pledged[msg.sender] = FHE.not(held[msg.sender]));
    }

    /// Everyone could read it before.
    function showPledge(address who) external {
        FHE.allowSender(pledged[who]);
    }
}

contract SoundAuction {
    uint256 private immutable ends = block.timestamp + 1 days;
    mapping(address => euint64) private bids;
    address[] private bidders;
    euint64 private best;

    function bid(InEuint64 calldata amount) external {
        require(block.timestamp < ends);
        bidders.push(msg.sender);
        bids[msg.sender] = grant(FHE.asEuint64(amount), msg.sender);
    }

    /// Anyone may close. With one bidder, the best bid is that bidder's.
    function close() external {
        require(block.timestamp >= ends);
        best = bids[bidders[0]];
        for (uint256 i = 1; i < bidders.length; ++i) best = FHE.max(best, bids[bidders[i]]);
        FHE.allowPublic(best);
    }
}

contract SoundRecords {
    struct Claim {
        address to;
        bool isOpen;
    }

    mapping(euint64 => uint256) private uses;
    mapping(euint64 => uint256) private asked;
    mapping(euint64 => address[]) private askers;
    mapping(euint64 => Claim) private claims;

    /// It counts, lists, and writes the same words.
    function note(uint32 amount) external {
        euint64 handle = _shown(amount);
        uses[handle] += 1;
        uses[handle] = uses[handle] + 1;
        askers[handle].push(msg.sender);
        asked[handle] = amount;
    }

    /// It replaces only a claim that has been settled.
    function claim(uint32 amount) external {
        euint64 handle = FHE.not(_shown(amount));
        FHE.allowPublic(handle);
        require(!claims[handle].isOpen);
        claims[handle] = Claim(msg.sender, true);
    }

    function settle(euint64 handle) external {
        require(claims[handle].to == msg.sender);
        claims[handle].isOpen = false;
    }

    function _shown(uint32 amount) private returns (euint64 handle) {
        FHE.allowPublic(handle = FHE.asEuint64(amount));
    }
}

contract SoundBookmaker is Wagers {
    function show(uint256 total, uint256 handle, bytes calldata signature) external {
        require(total > 0 && bytes32(handle) == euint64.unwrap(pool));
        FHE.publishDecryptResult(handle, total, signature);
        shown = total;
    }
}
