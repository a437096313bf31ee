// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What the other cases share. It is all sound.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import "@openzeppelin/contracts/token/ERC20/ERC20.sol";

function keep(euint64 v, address reader) returns (euint64) {
    FHE.allowThis(v);
    FHE.allow(v, reader);
    return v;
}

function mine(euint64 v) returns (euint64) {
    FHE.allowThis(v);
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

abstract contract Token {
    mapping(address => euint64) internal held;
    mapping(address => bool) internal funded;
    function fund(InEuint32 calldata x) external {
        require(!funded[msg.sender]);
        funded[msg.sender] = true;
        _put(msg.sender, FHE.add(held[msg.sender], FHE.asEuint64(FHE.asEuint32(x))));
    }
    function _put(address who, euint64 v) internal {
        held[who] = v;
        FHE.allowThis(v);
        FHE.allow(v, who);
    }
}

abstract contract Salaries {
    mapping(address => euint64) internal salaries;
    function _add(InEuint64 calldata x) internal {
        euint64 v = FHE.asEuint64(x);
        FHE.allowThis(v);
        FHE.allowSender(v);
        salaries[msg.sender] = v;
    }
}
