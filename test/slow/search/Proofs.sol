// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Inputs of cofhe-contracts 0.2, whose proof is not the next `bytes`. The names do not tell.
import {euint32, externalEuint32, FHE} from "../today/FHE.sol";

contract Proofs {
    struct Order {
        bytes voucher;
        externalEuint32 amount;
    }

    function first(bytes calldata voucher, externalEuint32 amount) external {
        FHE.allowPublic(FHE.asEuint32(amount, voucher)); // finds input-made-public
    }

    function last(externalEuint32 amount, bytes calldata memo, bytes calldata voucher) external {
        require(memo.length < 100);
        FHE.allowPublic(_open(voucher, amount)); // finds input-made-public
    }

    function each(Order[] calldata orders) external {
        require(orders.length == 2);
        _open(orders[0].voucher, orders[0].amount);
        FHE.allowPublic(_open(orders[1].voucher, orders[1].amount)); // finds input-made-public
    }

    function paired(externalEuint32[2] calldata amounts, bytes[2] calldata vouchers) external {
        _open(vouchers[0], amounts[0]);
        FHE.allowPublic(_open(vouchers[1], amounts[1])); // finds input-made-public
    }

    function _open(bytes calldata evidence, externalEuint32 input) private returns (euint32) {
        return FHE.asEuint32(input, evidence);
    }
}
