// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// One bug for each form of advice. Where that is a flag, `FITS` is where advice.test.js puts it.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

abstract contract Pair {
    euint8 public first;
    euint8 public second;

    constructor() {
        (first, second) = (_own(FHE.asEuint8(50)), _own(FHE.asEuint8(100)));
    }

    function _own(euint8 value) internal returns (euint8) {
        FHE.allowThis(value);
        return value;
    }
}

contract Difference is Pair {
    function run(InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        FHE.allowSender(amount);
        second = _own(FHE.add(second, FHE.min(amount, FHE.asEuint8(155))));
        first = _own(first.sub(amount));
    }
}

contract Sum is Pair {
    function run(InEuint8 calldata input) external {
        second = _own(FHE.add(FHE.asEuint8(input), second));
        first = _own(FHE.add(first, FHE.asEuint8(input)));
    }
}

contract Narrowing is Pair {
    euint16 public wide;

    function run(InEuint16 calldata input) external {
        euint16 amount = FHE.asEuint16(input);
        FHE.allowThis(wide = amount);
        first = _own(FHE.asEuint8(amount));
    }
}

contract Square is Pair {
    function run(InEuint8 calldata input) external {
        euint8 side = FHE.asEuint8(input);
        (first, second) = (_own(side), _own(FHE.square(side)));
    }
}

/// A price of zero would leave the goods, so it is the count that must go.
contract Product is Pair {
    euint8 public price;

    function prepare(InEuint8 calldata input) external {
        price = _own(FHE.asEuint8(input));
    }

    function run(InEuint8 calldata input) external {
        euint8 count = FHE.asEuint8(input);
        first = _own(count);
        second = _own(FHE.mul(price, count));
    }
}

/// The grant that tests the caller's access must stay with the caller's handle.
contract Checked is Pair {
    function run(InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        FHE.allowTransient(amount, msg.sender);
        require(FHE.isAllowed(amount, msg.sender));
        euint8 held = first;
        first = _own(FHE.sub(held, amount));
    }
}

contract Unbacked is Pair {
    function run(InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        first = _own(FHE.select(FHE.gte(first, amount), FHE.sub(first, amount), first));
        second = _own(FHE.add(second, amount));
    }
}

contract Bank is Pair {
    function take(euint8 amount) public returns (euint8 moved) {
        require(FHE.isAllowed(amount, msg.sender));
        moved = FHE.min(amount, first);
        first = _own(FHE.sub(first, moved));
        FHE.allowTransient(moved, msg.sender);
    }

    function tryTake(euint8 amount) external returns (ebool isCovered) {
        require(FHE.isAllowed(amount, msg.sender));
        isCovered = FHE.lte(amount, first);
        first = _own(FHE.sub(first, FHE.select(isCovered, amount, FHE.asEuint8(0))));
        FHE.allowTransient(isCovered, msg.sender);
    }
}

abstract contract Client is Pair {
    Bank public bank = new Bank();

    function _lent(InEuint8 calldata input) internal returns (euint8 amount) {
        amount = FHE.asEuint8(input);
        FHE.allowTransient(amount, address(bank));
    }
}

contract DroppedAmount is Client {
    function run(InEuint8 calldata input) external {
        euint8 amount = _lent(input);
        bank.take(amount);
        second = _own(FHE.add(second, amount));
    }
}

contract DroppedFlag is Client {
    function run(InEuint8 calldata input) external {
        euint8 amount = _lent(input);
        bank.tryTake(amount);
        second = _own(FHE.add(second, amount));
    }
}

// ---- Here no line may be given.

/// A price of zero would make the goods free.
contract Goods is Pair {
    euint8 public offer;

    function run(InEuint8 calldata input) external {
        euint8 price = FHE.asEuint8(input);
        ebool fits = FHE.asEbool(true); // FITS
        offer = _own(FHE.select(fits, price, FHE.asEuint8(0)));
        euint8 left = FHE.sub(first, price);
        second = _own(FHE.select(fits, FHE.add(second, FHE.asEuint8(7)), second));
        first = _own(FHE.select(fits, left, first));
    }
}

contract Ticket is Pair {
    bool public isAdmitted;

    function run(InEuint8 calldata price) external {
        first = _own(FHE.sub(first, FHE.asEuint8(price)));
        isAdmitted = true;
    }
}

/// The caller has already used the amount.
contract Helper is Pair {
    function run(InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        second = _own(FHE.add(second, FHE.min(amount, FHE.asEuint8(155))));
        _debit(amount);
    }

    function _debit(euint8 amount) private {
        first = _own(FHE.sub(first, amount));
    }
}

/// The amount has a second name.
contract Renamed is Pair {
    function run(InEuint8 calldata input) external {
        euint8 given = FHE.asEuint8(input);
        euint8 amount = given;
        first = _own(FHE.sub(first, amount));
        second = _own(FHE.add(second, FHE.min(given, FHE.asEuint8(155))));
    }
}

/// No declaration can stand there.
contract Unbraced is Pair {
    function run(InEuint8 calldata input) external {
        if (msg.sender != address(0)) first = _own(FHE.sub(first, FHE.asEuint8(input)));
    }
}

/// The flag would say that zero is covered.
contract Verdict is Pair {
    function run(InEuint8 calldata input) external {
        euint8 amount = FHE.asEuint8(input);
        FHE.allowSender(FHE.lte(amount, first));
        first = _own(FHE.sub(first, amount));
    }
}

/// It has booked the amount before it asks.
contract BookedFirst is Client {
    function run(InEuint8 calldata input) external {
        euint8 amount = _lent(input);
        second = _own(FHE.add(second, amount));
        bank.take(amount);
    }
}

/// More than the balance decides the loss.
contract Frozen is Pair {
    function run(InEuint8 calldata input, InEbool calldata isOpen) external {
        euint8 amount = FHE.asEuint8(input);
        first = _own(FHE.select(FHE.and(FHE.asEbool(isOpen), FHE.gte(first, amount)), FHE.sub(first, amount), first));
        second = _own(FHE.add(second, amount));
    }
}

contract Scaled is Pair {
    function run(InEuint8 calldata input) external {
        euint8 whole = FHE.asEuint8(input);
        first = _own(whole);
        second = _own(FHE.div(FHE.mul(whole, FHE.asEuint8(3)), FHE.asEuint8(4)));
    }
}

contract Divided is Pair {
    function run(InEuint8 calldata input) external {
        ebool fits = FHE.asEbool(false); // FITS
        first = _own(FHE.select(fits, first, FHE.div(first, FHE.asEuint8(input))));
    }
}
