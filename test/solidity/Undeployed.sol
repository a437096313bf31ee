// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// No test deploys these, so the checker must find what each needs.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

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
