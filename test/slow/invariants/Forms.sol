// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// It stands alone, and compiles with each release of cofhe-contracts that has InEuint32.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Purses {
    mapping(address => euint32) public held;
    euint32 public supply;

    function fund(InEuint32 calldata input) external {
        euint32 amount = FHE.asEuint32(input);
        amount = FHE.select(FHE.lte(amount, FHE.not(supply)), amount, FHE.asEuint32(0));
        supply = FHE.add(supply, amount);
        FHE.allowThis(supply);
        _set(msg.sender, FHE.add(held[msg.sender], amount));
    }

    function pay(address to, InEuint32 calldata input) external {
        _move(msg.sender, to, FHE.asEuint32(input));
    }

    function _move(address from, address to, euint32 asked) internal {
        euint32 amount = FHE.min(asked, held[from]);
        _set(from, FHE.sub(held[from], amount));
        _set(to, FHE.add(held[to], amount));
    }

    function _set(address account, euint32 value) internal {
        held[account] = value;
        FHE.allowThis(value);
        FHE.allow(value, account);
    }
}

/// Anyone can take from anyone, and the supply is kept all the same.
contract OpenPurses is Purses {
    function take(address from, InEuint32 calldata input) external {
        _move(from, msg.sender, FHE.asEuint32(input));
    }
}

/// It takes three calls, and the one code in four thousand million that opens it.
contract Safe is Purses {
    mapping(address => bool) private hasKnocked;
    mapping(address => ebool) private isOpen;

    function knock() external {
        hasKnocked[msg.sender] = true;
    }

    function enter(InEuint32 calldata code) external {
        require(hasKnocked[msg.sender], "knock first");
        isOpen[msg.sender] = FHE.eq(FHE.mul(FHE.asEuint32(code), FHE.asEuint32(2654435761)), FHE.asEuint32(1234567));
        FHE.allowThis(isOpen[msg.sender]);
    }

    function loot() external {
        require(ebool.unwrap(isOpen[msg.sender]) != 0, "enter first");
        _set(msg.sender, FHE.add(held[msg.sender], FHE.asEuint32(isOpen[msg.sender])));
    }
}

/// It has no FHE. After a month it pays a tenth more than it was given.
contract Bank {
    struct Saving {
        uint256 amount;
        uint256 due;
    }

    mapping(address => Saving) public savings;

    function save(uint256 due) external payable {
        require(savings[msg.sender].amount == 0 && due > block.timestamp + 30 days, "too soon");
        savings[msg.sender] = Saving(msg.value, due);
    }

    function collect() external {
        Saving memory saving = savings[msg.sender];
        require(block.timestamp >= saving.due, "not due");
        delete savings[msg.sender];
        payable(msg.sender).transfer(saving.amount + saving.amount / 10);
    }

    function unlock(bytes32 word) external {
        require(keccak256(abi.encode(word)) == bytes32(uint256(1)), "wrong word");
        delete savings[msg.sender];
    }
}

/// It makes a contract for each call.
contract Mint {
    Purses[] public made;
    uint256 public count;

    function open() external {
        made.push(new OpenPurses());
        count++;
    }
}

contract Forwarder {
    address private immutable code;

    constructor(address implementation) {
        code = implementation;
    }

    // solhint-disable-next-line no-complex-fallback, payable-fallback
    fallback(bytes calldata data) external returns (bytes memory) {
        (bool ok, bytes memory result) = code.delegatecall(data);
        if (ok) return result;
        assembly {
            revert(add(result, 32), mload(result))
        }
    }
}
