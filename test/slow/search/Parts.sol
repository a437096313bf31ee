// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What the other cases share. It is all sound.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

function keep(euint64 value, address reader) returns (euint64) {
    FHE.allowThis(value);
    FHE.allow(value, reader);
    return value;
}

function wide(InEuint32 calldata input) returns (euint64) {
    return FHE.asEuint64(FHE.asEuint32(input));
}

contract Usd is ERC20("Usd", "USD") {
    constructor() {
        _mint(msg.sender, 1000);
    }
}

contract Cents is ERC20("Cents", "CT") {
    function decimals() public pure override returns (uint8) {
        return 6;
    }
}

abstract contract Token {
    mapping(address => euint64) internal held;

    function fund(InEuint32 calldata amount) external {
        held[msg.sender] = keep(FHE.add(held[msg.sender], wide(amount)), msg.sender);
    }
}

abstract contract Cashier {
    mapping(address => euint64) internal asked;

    function deposit() external payable {
        asked[msg.sender] = keep(FHE.asEuint64(uint64(msg.value)), msg.sender);
        FHE.allowPublic(asked[msg.sender]);
    }

    function _pay(uint64 value) internal {
        require(euint64.unwrap(asked[msg.sender]) != 0);
        asked[msg.sender] = euint64.wrap(0);
        payable(msg.sender).transfer(value);
    }
}
