// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// More ways in for a stranger. SoundStrangers.sol has sound code that looks like each.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {grant} from "./Untested.sol";

/// Each account may bring up to 2³² once, so no sum wraps.
abstract contract Accounts {
    mapping(address => euint64) internal held;

    function open(InEuint32 calldata amount) external {
        require(!Common.isInitialized(held[msg.sender]));
        held[msg.sender] = grant(FHE.asEuint64(FHE.asEuint32(amount)), msg.sender);
    }

    function _affordable(address from, euint64 amount) internal returns (euint64) {
        return FHE.select(FHE.lte(amount, held[from]), amount, FHE.asEuint64(0));
    }

    function _credit(address to, euint64 moved) internal {
        held[to] = grant(FHE.add(held[to], moved), to);
    }
}

contract Gossip is Accounts {
    struct Profile {
        bool isRegistered;
        euint32 age;
    }

    mapping(uint256 => mapping(address => Profile)) private profiles;
    euint64 private scratch;

    /// Twelve months of it tell it as well as itself.
    function yearly(address who) external {
        FHE.allowSender(FHE.mul(held[who], FHE.asEuint64(12))); // finds open-secret
    }

    function copy(address who) external {
        FHE.allowThis(scratch = FHE.not(held[who]));
    }

    function showCopy() external {
        FHE.allowSender(scratch); // finds open-secret
    }

    function register(uint256 club) external {
        profiles[club][msg.sender].isRegistered = true;
    }

    function setAge(uint256 club, InEuint32 calldata age) external {
        require(profiles[club][msg.sender].isRegistered);
        FHE.allowThis(profiles[club][msg.sender].age = FHE.asEuint32(age));
    }

    /// To have registered is not to have agreed to this.
    function showAge(uint256 club, address member) external {
        require(profiles[club][member].isRegistered);
        FHE.allowSender(profiles[club][member].age); // finds open-secret
    }
}

contract Pickpocket is Accounts {
    mapping(address => mapping(address => bool)) private isOperator;
    address[] private listed;
    address private aimedAt;

    /// Anyone approves anyone, for anyone.
    function approveFor(address owner, address operator) external {
        isOperator[owner][operator] = true;
    }

    function pull(address from, uint32 amount) external {
        require(isOperator[from][msg.sender]);
        euint64 moved = _affordable(from, FHE.asEuint64(amount));
        held[from] = grant(FHE.sub(held[from], moved), from); // finds open-spend
        _credit(msg.sender, moved);
    }

    /// The test calls this as an operator, which does not make it meant for all.
    function grab(address from) external {
        euint64 moved = _affordable(from, FHE.asEuint64(1));
        held[from] = grant(FHE.sub(held[from], moved), from); // finds open-spend
        _credit(msg.sender, moved);
    }

    function pullForOther(address from, address to, InEuint64 calldata amount) external {
        require(to != msg.sender);
        euint64 moved = _affordable(from, FHE.asEuint64(amount));
        held[from] = grant(FHE.sub(held[from], moved), from); // finds open-spend
        _credit(to, moved);
    }

    /// The account is named in one call, and robbed in the next.
    function aim(address from) external {
        aimedAt = from;
    }

    function pullAimed() external {
        euint64 moved = _affordable(aimedAt, FHE.asEuint64(1));
        held[aimedAt] = grant(FHE.sub(held[aimedAt], moved), aimedAt); // finds open-spend
        _credit(msg.sender, moved);
    }

    function enlist() external {
        listed.push(msg.sender);
    }

    /// To enlist may be to agree to this, so it is to be reviewed.
    function pullByNumber(uint256 index, InEuint64 calldata amount) external {
        address from = listed[index];
        euint64 moved = _affordable(from, FHE.asEuint64(amount));
        held[from] = grant(FHE.sub(held[from], moved), from);
        _credit(msg.sender, moved);
    }
}

contract Claims {
    struct Claim {
        address to;
        uint32 amount;
    }

    mapping(address => euint64) private held;
    mapping(address => uint32) private allowance;
    mapping(bytes32 => Claim) private claims;

    function allow(uint32 amount) external {
        allowance[msg.sender] = amount;
    }

    function shield(uint32 amount) external {
        allowance[msg.sender] -= amount;
        held[msg.sender] = grant(FHE.add(held[msg.sender], FHE.asEuint64(amount)), msg.sender);
    }

    /// Two accounts meet here only if each has made the same three calls.
    function unshield(uint32 amount) external {
        require(Common.isInitialized(held[msg.sender]));
        euint64 out = FHE.min(FHE.asEuint64(amount), held[msg.sender]);
        held[msg.sender] = grant(FHE.sub(held[msg.sender], out), msg.sender);
        FHE.allowPublic(out);
        claims[euint64.unwrap(out)] = Claim(msg.sender, amount); // finds shared-handle
    }
}

contract Treasury is Accounts {
    address private immutable owner = msg.sender;

    function endow(address to, uint64 amount) external {
        require(msg.sender == owner);
        held[to] = grant(FHE.asEuint64(amount), to);
    }

    /// Anyone can call it, but it wraps only after the owner has given away nearly the most there can be.
    function round() external {
        held[msg.sender] = grant(FHE.add(held[msg.sender], FHE.asEuint64(1)), msg.sender); // finds wrapped-value
    }
}

/// Most of its handles are flags, and a flag that must not be 0 has no other value to be forged to.
abstract contract Wagers {
    ebool[6] private sides;
    euint64 internal pool;
    uint256 internal shown;

    function place(InEbool[6] calldata picks, InEuint64 calldata stake) external {
        pool = FHE.asEuint64(stake);
        FHE.allowThis(pool);
        FHE.allowSender(pool);
        for (uint256 i = 0; i < picks.length; ++i) {
            FHE.allowThis(sides[i] = FHE.asEbool(picks[i]));
            FHE.allowSender(sides[i]);
        }
    }
}

contract Bookmaker is Wagers {
    function show(uint256 total, uint256 handle, bytes calldata signature) external {
        require(total > 0);
        FHE.publishDecryptResult(handle, total, signature); // finds forged-result
        shown = total;
    }
}

type Member is address;

/// Each form of storage in which a key is declared as an address.
contract Lockers {
    /// @custom:storage-location erc7201:test.lockers
    struct Space {
        mapping(address => euint64) held;
    }

    bytes32 private constant SPACE =
        keccak256(abi.encode(uint256(keccak256("test.lockers")) - 1)) & ~bytes32(uint256(255));

    mapping(address => euint64[]) private lots;
    mapping(Member => euint64) private byMember;
    mapping(uint256 => euint64) private byId;

    function put(InEuint64 calldata lot, InEuint64 calldata own, InEuint64 calldata spaced) external {
        lots[msg.sender].push(grant(FHE.asEuint64(lot), msg.sender));
        byMember[Member.wrap(msg.sender)] = grant(FHE.asEuint64(own), msg.sender);
        _space().held[msg.sender] = grant(FHE.asEuint64(spaced), msg.sender);
    }

    function showLot(address who) external {
        FHE.allowSender(lots[who][0]); // finds open-secret
    }

    function showMembers(address who) external {
        FHE.allowSender(byMember[Member.wrap(who)]); // finds open-secret
    }

    function showSpaced(address who) external {
        FHE.allowSender(_space().held[who]); // finds open-secret
    }

    /// An input is its sender's, whatever it is filed under.
    function post(InEuint64 calldata notice, address beside) external {
        FHE.allowThis(byId[uint160(beside)] = FHE.asEuint64(notice));
    }

    function showPosted(address beside) external {
        FHE.allowSender(byId[uint160(beside)]); // finds open-secret
    }

    function _space() private pure returns (Space storage space) {
        bytes32 slot = SPACE;
        assembly {
            space.slot := slot
        }
    }
}

contract Roster {
    address[] private members;
    uint256 private count;

    function join() external {
        members.push(msg.sender);
        assert(++count == members.length);
    }

    function leave() external {
        require(count > 0);
        members.pop();
        assert(--count == members.length);
    }

    function expel(uint256 place) external {
        members[place] = members[members.length - 1];
        members.pop();
        assert(count == members.length); // finds failed-assert
    }
}
