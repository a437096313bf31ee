// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Bugs in calls that no test makes. One test that deploys each contract is enough.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

function grant(euint64 value, address reader) returns (euint64) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

contract Purse {
    mapping(address => euint64) public held;
    mapping(address => mapping(address => bool)) public isOperator;

    function open(InEuint32 calldata amount) external {
        require(!Common.isInitialized(held[msg.sender]));
        held[msg.sender] = grant(FHE.asEuint64(FHE.asEuint32(amount)), msg.sender);
    }

    function setOperator(address operator) external {
        isOperator[msg.sender][operator] = true;
    }

    /// Sound: its owner has agreed.
    function sendFor(address from, address to, InEuint64 calldata amount) external {
        require(isOperator[from][msg.sender]);
        _move(from, to, FHE.asEuint64(amount));
    }

    /// Anyone spends anyone's balance.
    function sendFrom(address from, address to, InEuint64 calldata amount) external {
        _move(from, to, FHE.asEuint64(amount)); // finds open-spend
    }

    /// Anyone makes anyone's balance public.
    function disclose(address who) external {
        FHE.allowPublic(held[who]); // finds open-secret
    }

    /// Sound: it is the sender's own.
    function discloseMine() external {
        FHE.allowPublic(held[msg.sender]);
    }

    /// Anyone has any handle shown to it.
    function quote(euint64 amount) public {
        FHE.allowSender(amount); // finds unchecked-handle
    }

    /// A plain argument above the balance.
    function burn(uint64 amount) external {
        held[msg.sender] = grant(FHE.sub(held[msg.sender], FHE.asEuint64(amount)), msg.sender); // finds wrapped-value
    }

    function _move(address from, address to, euint64 amount) private {
        euint64 moved = FHE.select(FHE.lte(amount, held[from]), amount, FHE.asEuint64(0));
        held[from] = grant(FHE.sub(held[from], moved), from);
        held[to] = grant(FHE.add(held[to], moved), to);
    }
}

contract Tickets {
    mapping(address => euint64) private held;
    mapping(euint64 => address) private payee;

    function fund(uint32 amount) external {
        held[msg.sender] = grant(FHE.add(held[msg.sender], FHE.asEuint64(amount)), msg.sender);
    }

    /// Two accounts that do the same get one handle, and the second takes the first one's ticket.
    function leave(uint32 amount) external {
        euint64 out = FHE.min(FHE.asEuint64(amount), held[msg.sender]);
        held[msg.sender] = grant(FHE.sub(held[msg.sender], out), msg.sender);
        FHE.allowPublic(out);
        payee[out] = msg.sender; // finds shared-handle
    }
}

/// Its bug is four calls deep, behind an id, an exact fee, a deadline and a true decryption.
contract Sale {
    struct Lot {
        uint256 ends;
        bool isClosed;
        euint64 best;
    }
    mapping(bytes32 => Lot) private lots;
    mapping(address => uint256) private proceeds;

    event Listed(bytes32 indexed id);

    function list(uint256 duration) external payable {
        require(msg.value == 0.0137 ether && duration >= 1 hours && duration <= 7 days);
        bytes32 id = keccak256(abi.encode(msg.sender, block.timestamp));
        lots[id].ends = block.timestamp + duration;
        emit Listed(id);
    }

    function bid(bytes32 id, InEuint64 calldata amount) external {
        require(block.timestamp < lots[id].ends);
        lots[id].best = FHE.max(lots[id].best, FHE.asEuint64(amount));
        FHE.allowThis(lots[id].best);
    }

    /// Sound: anyone may close, and the best bid is nobody's entry.
    function close(bytes32 id) external {
        require(lots[id].ends != 0 && block.timestamp >= lots[id].ends);
        lots[id].isClosed = true;
        FHE.allowPublic(lots[id].best);
    }

    /// It pays at every call.
    function settle(bytes32 id, uint64 price, bytes calldata signature) external {
        require(lots[id].isClosed && FHE.verifyDecryptResult(lots[id].best, price, signature)); // finds replayed-result
        proceeds[msg.sender] += price;
    }
}
