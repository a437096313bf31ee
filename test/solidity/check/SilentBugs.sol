// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Each contract has a bug that a passing test does not show. In this folder, `finds` marks each line to be reported.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// stored-without-access: record(8, 25) keeps `quantity`, which nobody can ever use or read.
contract Invoice {
    euint32 public quantity;
    euint32 public total;

    function record(InEuint32 calldata count, InEuint32 calldata price) external {
        quantity = FHE.asEuint32(count); // finds stored-without-access
        total = FHE.mul(quantity, FHE.asEuint32(price));
        FHE.allowThis(total);
        FHE.allowSender(total);
    }
}

/// unchecked-handle: after Alice's put(731), Bob calls putHandle(held(alice)) and reads 731.
contract Locker {
    mapping(address => euint64) public held;

    function put(InEuint64 calldata amount) external {
        keep(FHE.asEuint64(amount));
    }

    function putHandle(euint64 amount) external {
        keep(FHE.add(held[msg.sender], amount)); // finds unchecked-handle
    }

    function keep(euint64 value) private {
        held[msg.sender] = value;
        FHE.allowThis(value);
        FHE.allowSender(value);
    }
}

/// unchecked-handle: charge(echo) gives its caller the till's reserve.
contract Till {
    euint64 public reserve;
    euint64 public fee;

    function fund(InEuint64 calldata amount) external {
        reserve = FHE.asEuint64(amount);
        FHE.allowThis(reserve);
    }

    function charge(Echo quoter) external {
        fee = FHE.add(quoter.quote(), FHE.asEuint64(0)); // finds unchecked-handle
        FHE.allowThis(fee);
        FHE.allowSender(fee);
    }
}

contract Echo {
    function quote() external view returns (euint64) {
        return Till(msg.sender).reserve();
    }
}

/// input-made-public: bid(40) shows the sealed bid to everyone.
contract Bids {
    euint64 public best;

    function bid(InEuint64 calldata amount) external {
        euint64 offer = FHE.asEuint64(amount);
        best = FHE.max(best, offer);
        FHE.allowThis(best);
        FHE.allowPublic(offer); // finds input-made-public
    }
}

/// wrapped-value: third(6e16) overflows in the product.
contract Shares {
    euint64 public share;

    function third(InEuint64 calldata amount) external {
        euint64 whole = FHE.asEuint64(amount);
        share = FHE.div(FHE.mul(whole, FHE.asEuint64(1000)), FHE.asEuint64(3000)); // finds wrapped-value
        FHE.allowThis(share);
    }
}

/// No finding, but lock(10) leaves the select's false arm untried, and only there does `asked` differ from `moved`.
contract Escrow {
    euint64 public wallet;
    euint64 public locked;

    constructor() {
        wallet = FHE.asEuint64(100);
        FHE.allowThis(wallet);
    }

    function lock(InEuint64 calldata amount) external {
        euint64 asked = FHE.asEuint64(amount);
        euint64 moved = FHE.select(FHE.lte(asked, wallet), asked, FHE.asEuint64(0));
        wallet = FHE.sub(wallet, moved);
        locked = FHE.add(locked, asked);
        FHE.allowThis(wallet);
        FHE.allowThis(locked);
    }
}
