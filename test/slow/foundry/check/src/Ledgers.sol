// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ebool, euint32, FHE, InEuint32} from "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Ledger {
    mapping(address account => euint32) public balanceOf;
    euint32 public total;
    uint256 public calls;

    function deposit(InEuint32 calldata input) external {
        euint32 amount = FHE.min(FHE.asEuint32(input), FHE.not(total));
        total = FHE.add(total, _counted(amount));
        FHE.allowThis(total);
        _set(msg.sender, FHE.add(balanceOf[msg.sender], amount));
        ++calls;
    }

    function _set(address account, euint32 value) internal {
        balanceOf[account] = value;
        FHE.allowThis(value);
        FHE.allow(value, account);
    }

    function _counted(euint32 amount) internal virtual returns (euint32) {
        return amount;
    }
}

/// One amount in four billion is not counted.
contract PickyLedger is Ledger {
    function _counted(euint32 amount) internal override returns (euint32) {
        ebool isOdd = FHE.eq(FHE.xor(amount, FHE.asEuint32(0x5a5a5a)), FHE.asEuint32(0x1234567));
        return FHE.select(isOdd, FHE.asEuint32(0), amount);
    }
}

contract OpenLedger is Ledger {
    function seize(address from) external {
        if (from == msg.sender) return;
        _set(msg.sender, FHE.add(balanceOf[msg.sender], balanceOf[from]));
        _set(from, FHE.asEuint32(0));
    }
}

/// No call can open it.
contract LockedLedger is Ledger {
    bool private isOpen;

    function skipCall() external {
        require(isOpen, "locked");
        calls += 1000;
    }
}

contract Dial {
    uint256 public position;
    address public keeper = msg.sender;

    function turn() external {
        position = (position + 1) % 3;
    }

    function jam() external {
        position = 9;
    }

    function hand(address next) external {
        require(msg.sender == keeper, "not the keeper");
        keeper = next;
    }

    function force() external {
        require(msg.sender == keeper, "not the keeper");
        position = 8;
    }
}

/// No call can set its stage.
contract Staged {
    mapping(address account => euint32) private secrets;
    uint256 public stage;

    function keep(InEuint32 calldata input) external {
        require(stage == 0x5ca1ab1e, "closed");
        secrets[msg.sender] = FHE.asEuint32(input);
        FHE.allowThis(secrets[msg.sender]);
    }

    function show(address[] calldata accounts) external {
        for (uint256 i = 0; i < accounts.length; ++i) FHE.allowSender(secrets[accounts[i]]);
    }
}
