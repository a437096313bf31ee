// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Wraps that are easily missed, and sound code that resembles them.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {own} from "./Credits.sol";

contract QuietWraps {
    ebool public flag;
    euint8 public score;
    euint64 public spent = own(FHE.asEuint64(0));
    euint64 public mine;
    euint64 public pool;
    euint128 public cost;
    euint128 public sold;

    /// So many votes that they do not pass.
    function quorum(InEuint64 calldata votes) external {
        _raise(FHE.gt(FHE.mul(FHE.asEuint64(votes), FHE.asEuint64(100)), FHE.asEuint64(6600))); // finds wrapped-value
    }

    /// The comparison only steers a select.
    function tier(InEuint64 calldata input) external {
        euint64 left = FHE.sub(FHE.asEuint64(input), FHE.asEuint64(30)); // finds wrapped-value
        mine = own(FHE.select(FHE.gte(left, FHE.asEuint64(20)), FHE.asEuint64(9), FHE.asEuint64(1)));
    }

    /// It takes seven marks of 40, and the test has just seven.
    function rate(InEuint8 calldata mark) external {
        score = FHE.add(score, FHE.min(FHE.asEuint8(mark), FHE.asEuint8(40))); // finds wrapped-value
        FHE.allowThis(score);
    }

    /// It takes two calls. Tests that make one run first.
    function spend(InEuint64 calldata amount) external {
        spent = own(FHE.add(spent, FHE.asEuint64(amount))); // finds wrapped-value
    }

    function put(InEuint64 calldata input) external {
        pool = mine = own(FHE.asEuint64(input));
    }

    /// Both results have one handle.
    function take(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        mine = own(FHE.sub(mine, amount)); // finds wrapped-value
        pool = own(FHE.sub(pool, amount)); // finds wrapped-value
    }

    /// So have these, and the later line throws its wrap away.
    function takeOnce(InEuint64 calldata input) external {
        euint64 amount = FHE.asEuint64(input);
        mine = own(FHE.sub(mine, amount)); // finds wrapped-value
        pool = own(FHE.select(FHE.lte(amount, pool), FHE.sub(pool, amount), pool));
    }

    /// 2 × 2^127 is 0, which passes the check.
    function deal(InEuint128[4] calldata inputs) external {
        (euint128 size, euint128 price) = (FHE.asEuint128(inputs[0]), FHE.asEuint128(inputs[1]));
        (euint128 raw, euint128 limit) = (FHE.mul(size, price), FHE.asEuint128(type(uint64).max)); // finds wrapped-value
        ebool ok = FHE.and(FHE.gte(price, FHE.asEuint128(inputs[2])), FHE.lte(price, FHE.asEuint128(inputs[3])));
        ok = FHE.and(ok, FHE.and(FHE.lte(size, limit), FHE.lte(raw, limit)));
        FHE.allowThis(cost = FHE.select(ok, raw, FHE.asEuint128(0)));
        FHE.allowThis(sold = FHE.select(ok, size, FHE.asEuint128(0)));
    }

    /// Sound: both factors are checked.
    function dealSoundly(InEuint8 calldata size, InEuint8 calldata price) external {
        (euint8 a, euint8 b, euint8 limit) = (FHE.asEuint8(size), FHE.asEuint8(price), FHE.asEuint8(15));
        ebool ok = FHE.and(FHE.and(FHE.lte(a, limit), FHE.lte(b, limit)), FHE.lte(FHE.mul(a, b), FHE.asEuint8(99)));
        FHE.allowThis(score = FHE.select(ok, a, FHE.asEuint8(0)));
    }

    /// Sound: each of these comparisons is there to notice a wrap.
    function notice(InEuint8 calldata first, InEuint8 calldata second) external {
        (euint8 a, euint8 b) = (FHE.asEuint8(first), FHE.asEuint8(second));
        _raise(FHE.lt(FHE.add(a, b), a));
        _raise(FHE.eq(FHE.add(a, FHE.asEuint8(1)), FHE.asEuint8(0)));
        _raise(FHE.eq(FHE.asEuint16(FHE.mul(a, b)), FHE.mul(FHE.asEuint16(a), FHE.asEuint16(b))));
        _raise(FHE.gt(FHE.sub(b, FHE.asEuint8(3)), FHE.asEuint8(127)));
        _raise(FHE.lte(FHE.sub(a, FHE.asEuint8(18)), FHE.asEuint8(47)));
        _raise(FHE.or(FHE.lte(FHE.sub(a, b), FHE.asEuint8(2)), FHE.lte(FHE.sub(b, a), FHE.asEuint8(2))));
    }

    /// Sound: a difference that has wrapped is above the cap, and is thrown away.
    function takeBelow(InEuint32 calldata input, InEuint32 calldata cap) external {
        euint64 left = FHE.sub(FHE.asEuint64(50), FHE.asEuint64(FHE.asEuint32(input)));
        mine = own(FHE.select(FHE.lte(left, FHE.asEuint64(FHE.asEuint32(cap))), left, FHE.asEuint64(50)));
    }

    function _raise(ebool outcome) private {
        FHE.allowPublic(outcome);
        FHE.allowThis(flag = outcome);
    }
}
