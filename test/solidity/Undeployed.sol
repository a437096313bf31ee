// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// No test deploys these, so the checker must find what each needs.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Initializable} from "@openzeppelin/contracts/proxy/utils/Initializable.sol";

interface IVoucher {
    function spend(address holder) external;
}

contract Coupon is IVoucher {
    mapping(address => mapping(address => bool)) private isApproved;

    function approve(address spender) external {
        isApproved[msg.sender][spender] = true;
    }

    function spend(address holder) external {
        require(isApproved[holder][msg.sender]);
        isApproved[holder][msg.sender] = false;
    }
}

/// Only the cast says what `paper` is, and no call gets through before the coupon has given an approval.
contract Canteen {
    IVoucher private immutable voucher;
    euint8 private stock;

    constructor(address paper) {
        voucher = IVoucher(paper);
    }

    function take(InEuint8 calldata meals) external {
        voucher.spend(msg.sender);
        FHE.allowThis(stock = FHE.sub(stock, FHE.asEuint8(meals))); // finds wrapped-value
    }

    function takeWhatIsLeft(InEuint8 calldata meals) external {
        voucher.spend(msg.sender);
        FHE.allowThis(stock = FHE.sub(stock, FHE.min(stock, FHE.asEuint8(meals))));
    }
}

/// As an upgradeable contract is: its own storage is locked, so it works only behind a proxy.
contract Pantry {
    address private keeper = address(1);
    euint8 private stock;

    function initialize() external {
        require(keeper == address(0));
        keeper = msg.sender;
    }

    function take(InEuint8 calldata meals) external {
        require(msg.sender == keeper);
        FHE.allowThis(stock = FHE.sub(stock, FHE.asEuint8(meals))); // finds wrapped-value
    }
}

/// Left without its keeper, it would give a stranger every ration.
contract Larder {
    address private keeper;
    mapping(address => euint8) private rations;

    function initialize() external {
        require(keeper == address(0));
        keeper = msg.sender;
    }

    function put(InEuint8 calldata ration) external {
        FHE.allowThis(rations[msg.sender] = FHE.asEuint8(ration));
    }

    function inspect(address who) external {
        require(msg.sender == keeper);
        FHE.allowSender(rations[who]);
    }
}

/// The same, where only the modifier says which function sets it up.
contract Cellar is Initializable {
    address private keeper;
    mapping(address => euint8) private bottles;

    function unlock() external initializer {
        keeper = msg.sender;
    }

    function put(InEuint8 calldata count) external {
        FHE.allowThis(bottles[msg.sender] = FHE.asEuint8(count));
    }

    function inspect(address who) external {
        require(msg.sender == keeper);
        FHE.allowSender(bottles[who]);
    }
}
