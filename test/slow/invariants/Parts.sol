// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What the other cases share. It is all sound.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

function keep(euint64 v, address reader) returns (euint64) {
    FHE.allowThis(v);
    FHE.allow(v, reader);
    return v;
}

function mine(euint64 v) returns (euint64) {
    FHE.allowThis(v);
    return v;
}

function lend(euint64 v, address to) returns (euint64) {
    FHE.allowTransient(v, to);
    return v;
}

function orZero(ebool ok, euint64 v) returns (euint64) {
    return FHE.select(ok, v, FHE.asEuint64(0));
}

function wide(InEuint32 calldata v) returns (euint64) {
    return FHE.asEuint64(FHE.asEuint32(v));
}

contract Usd is ERC20("Usd", "USD") {
    constructor() {
        _mint(msg.sender, 1e30);
    }
}

contract Coin {
    address private owner = msg.sender;
    mapping(address => euint64) public held;
    mapping(address => mapping(address => bool)) public trusts;

    function issue(address to, InEuint32 calldata amount) external {
        require(msg.sender == owner);
        held[to] = keep(FHE.add(held[to], wide(amount)), to);
    }

    function trust(address operator) external {
        trusts[msg.sender][operator] = true;
    }

    function move(address from, address to, euint64 amount) external returns (euint64 moved) {
        require(from == msg.sender || trusts[from][msg.sender], "not trusted");
        require(FHE.isAllowed(amount, msg.sender), "not yours");
        moved = orZero(FHE.lte(amount, held[from]), amount);
        held[from] = keep(FHE.sub(held[from], moved), from);
        held[to] = keep(FHE.add(held[to], moved), to);
        FHE.allowTransient(moved, msg.sender);
    }
}
