// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What the generated contracts share. It is all sound.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

function keep(euint64 value, address reader) returns (euint64) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

function orZero(ebool condition, euint64 value) returns (euint64) {
    return FHE.select(condition, value, FHE.asEuint64(0));
}

/// Nobody is given any.
contract Usd is ERC20("Usd", "USD") {} // solhint-disable-line no-empty-blocks

/// A confidential token, which answers with what it has moved.
contract Coin {
    address private issuer = msg.sender;
    mapping(address => euint64) private held;
    mapping(address => mapping(address => bool)) private trusts;

    function issue(address to, InEuint32 calldata amount) external {
        require(msg.sender == issuer, "not the issuer");
        held[to] = keep(FHE.add(held[to], FHE.asEuint64(FHE.asEuint32(amount))), to);
    }

    function trust(address operator) external {
        trusts[msg.sender][operator] = true;
    }

    function pull(address from, euint64 amount) external returns (euint64 moved) {
        require(trusts[from][msg.sender] && FHE.isAllowed(amount, msg.sender), "not trusted");
        moved = orZero(FHE.lte(amount, held[from]), amount);
        held[from] = keep(FHE.sub(held[from], moved), from);
        held[msg.sender] = keep(FHE.add(held[msg.sender], moved), msg.sender);
        FHE.allowTransient(moved, msg.sender);
    }
}
