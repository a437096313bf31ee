// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What a written test in Solidity must spell out. Each bug has a twin with `Sound` after its name.
import {euint32, FHE, InEuint32} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {euint32 as Word, externalEuint32, FHE as Today} from "./today/FHE.sol";

interface IOracle {
    function isOpen() external view returns (bool);
}

/// It takes a list of structs, files them under a text, and gives out their ids only in an event.
abstract contract Orders {
    struct Order {
        InEuint32 amount;
        bytes4 tag;
        int8[2] range;
    }

    struct Filed {
        address maker;
        bool isOpen;
        euint32 amount;
    }

    mapping(string book => mapping(bytes32 id => Filed)) internal books;

    event Placed(string book, address indexed maker, uint8[2] pad, bytes32 id);

    function place(string calldata book, Order[] calldata orders) external {
        for (uint256 i = 0; i < orders.length; ++i) {
            euint32 amount = FHE.asEuint32(orders[i].amount);
            FHE.allowThis(amount);
            bytes32 id = keccak256(abi.encode(amount, block.timestamp));
            books[book][id] = Filed(msg.sender, true, amount);
            emit Placed(book, msg.sender, [1, 2], id);
        }
    }
}

contract Desk is Orders {
    function show(string calldata book, bytes32 id) external {
        FHE.allowSender(books[book][id].amount);
    }
}

contract DeskSound is Orders {
    function show(string calldata book, bytes32 id) external {
        require(books[book][id].maker == msg.sender, "not yours");
        FHE.allowSender(books[book][id].amount);
    }
}

/// It needs tokens that its test deals, an oracle that its test mocks, and time.
abstract contract Bonds {
    IERC20 internal immutable dollars;
    IOracle internal constant ORACLE = IOracle(address(0x04ac1e));
    euint32[] internal bonds;

    constructor(IERC20 token) {
        dollars = token;
    }

    function buy(uint32 amount) public virtual {
        require(ORACLE.isOpen() && block.timestamp > 1 days && dollars.balanceOf(msg.sender) == 777, "closed");
        bonds.push(FHE.add(bonds.length == 0 ? FHE.asEuint32(1) : bonds[0], FHE.asEuint32(amount % 100)));
    }
}

contract Bank is Bonds {
    constructor(IERC20 token) Bonds(token) {}
}

contract BankSound is Bonds {
    constructor(IERC20 token) Bonds(token) {}

    function buy(uint32 amount) public override {
        super.buy(amount);
        FHE.allowThis(bonds[bonds.length - 1]);
    }
}

/// It is on today's protocol, where inputs are handles with a proof.
abstract contract Pairs {
    mapping(address => Word) internal firsts;

    function keep(externalEuint32[] calldata inputs, bytes calldata proof) external {
        firsts[msg.sender] = Today.asEuint32s(inputs, proof)[0];
        Today.allowThis(firsts[msg.sender]);
    }
}

contract Shelf is Pairs {
    function show(address who) external {
        Today.allowSender(firsts[who]);
    }
}

contract ShelfSound is Pairs {
    function show(address who) external {
        require(who == msg.sender, "not yours");
        Today.allowSender(firsts[who]);
    }
}
