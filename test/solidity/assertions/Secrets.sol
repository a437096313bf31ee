// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Compiles against cofhe-contracts 0.0.13 and 0.1.x alike.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract BlindAuction {
    mapping(address => euint64) public bidOf;
    euint64 public highest;

    function bid(InEuint64 calldata input) external {
        euint64 amount = bidOf[msg.sender] = FHE.asEuint64(input);
        highest = FHE.select(FHE.gt(amount, highest), amount, highest);
        FHE.allowThis(amount);
        FHE.allowThis(highest);
    }

    function close() external {
        FHE.allowGlobal(highest);
    }
}

/// Holds one secret, and gives out things that are made from it.
contract SecretKeeper {
    euint32 public secret;
    euint32 public mask;
    euint32 public answer;
    ebool public verdict;

    function keep(InEuint32 calldata input) external {
        secret = FHE.asEuint32(input);
        FHE.allowThis(secret);
    }

    function keepPlain(uint32 value) external {
        secret = FHE.asEuint32(value);
        FHE.allowThis(secret);
    }

    function keepSum(InEuint32 calldata a, InEuint32 calldata b) external {
        secret = FHE.add(FHE.asEuint32(a), FHE.asEuint32(b));
        FHE.allowThis(secret);
    }

    function keepProduct(InEuint32 calldata a, InEuint16 calldata b) external {
        secret = FHE.asEuint32(a);
        FHE.allowGlobal(FHE.mul(FHE.asEuint64(secret), FHE.asEuint64(FHE.asEuint16(b))));
    }

    /// Takes its input in a shape of its own.
    function keepInParts(uint256 ctHash, bytes calldata signature) external {
        secret = FHE.not(FHE.asEuint32(InEuint32(ctHash, 0, 4, signature)));
        FHE.allowThis(secret);
    }

    function flip(uint256 times) external {
        for (uint256 i = 0; i < times; ++i) secret = FHE.not(secret);
        FHE.allowThis(secret);
    }

    function showMasked() external {
        mask = FHE.randomEuint32();
        FHE.allowThis(mask);
        _answer(FHE.xor(secret, mask));
    }

    function showScaled(uint32 factor, uint32 divisor) external {
        _answer(FHE.div(FHE.mul(secret, FHE.asEuint32(factor)), FHE.asEuint32(divisor)));
    }

    function showPlusMask() external {
        mask = FHE.asEuint32(FHE.randomEuint64());
        FHE.allowThis(mask);
        _answer(FHE.add(FHE.add(secret, mask), secret));
    }

    /// Gives what is left after paying the price, or zero.
    function showChange(uint32 price) external {
        euint32 cost = FHE.asEuint32(price);
        _answer(FHE.select(FHE.gte(secret, cost), FHE.sub(secret, cost), FHE.asEuint32(0)));
    }

    function showMask() external {
        FHE.allowSender(mask);
    }

    function lendTo(address borrower) external {
        FHE.allowTransient(secret, borrower);
    }

    function showPlus(InEuint32 calldata input) external {
        _answer(FHE.add(secret, FHE.asEuint32(input)));
    }

    function isBelow(uint32 bound) external {
        verdict = FHE.lt(secret, FHE.asEuint32(bound));
        FHE.allowSender(verdict);
    }

    /// The answer is the secret, but for one code.
    function tryCode(uint32 factor, uint32 code) external {
        ebool isCode = FHE.eq(FHE.mul(secret, FHE.asEuint32(factor)), FHE.asEuint32(code));
        _answer(FHE.select(isCode, FHE.asEuint32(0), secret));
    }

    function _answer(euint32 value) private {
        answer = value;
        FHE.allowThis(value);
        FHE.allowSender(value);
    }
}

/// A wallet that is a contract.
contract PassingWallet {
    function pass(address to, bytes calldata data) external {
        (bool ok, ) = to.call(data);
        require(ok);
    }
}
