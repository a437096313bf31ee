// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Comparisons that decide nothing, and sound code that resembles each.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract OpenDoor {
    mapping(address => bool) private admitted;
    euint64 private kept;

    function enter(uint64 plain) external {
        euint64 age = FHE.asEuint64(plain);
        require(Common.isInitialized(FHE.gte(age, FHE.asEuint64(18)))); // finds unused-comparison
        age.lt(FHE.asEuint64(99)); // finds unused-comparison
        ebool isOdd = FHE.ne(age, FHE.asEuint64(2)); // finds unused-comparison
        require(ebool.unwrap(isOdd) != 0);
        _demand(FHE.and(FHE.gt(age, FHE.asEuint64(3)), FHE.lt(age, FHE.asEuint64(4)))); // finds unused-comparison
        _isAdult(age);
        admitted[msg.sender] = true;
    }

    function keepIfAdult(uint64 plain) external {
        euint64 age = FHE.asEuint64(plain);
        kept = FHE.select(_isAdult(age), age, FHE.asEuint64(0));
        FHE.allowThis(kept);
    }

    function _isAdult(euint64 age) private returns (ebool) {
        return FHE.gt(age, FHE.asEuint64(17)); // finds unused-comparison
    }

    function _demand(ebool flag) private pure {
        require(FHE.isInitialized(flag));
    }
}

contract GuardedDoor {
    ebool private verdict;
    euint64 private kept;

    event Judged(ebool verdict);

    function judge(uint64 plain) external returns (ebool) {
        euint64 age = FHE.asEuint64(plain);
        verdict = FHE.gt(age, FHE.asEuint64(1));
        verdict = FHE.gt(age, FHE.asEuint64(2));
        FHE.allowThis(verdict);
        ebool isWalking = FHE.gt(age, FHE.asEuint64(3));
        FHE.allowSender(isWalking);
        emit Judged(FHE.gt(age, FHE.asEuint64(4)));
        return FHE.gt(age, FHE.asEuint64(5));
    }

    /// The test takes the path that needs none of them.
    function maybe(uint64 plain, bool isStrict) external {
        euint64 age = FHE.asEuint64(plain);
        (ebool isAdult, ebool isOld) = (FHE.gte(age, FHE.asEuint64(18)), _isOld(age));
        if (isStrict) kept = FHE.select(FHE.or(isAdult, isOld), age, kept);
        _keepIf(isStrict, FHE.lt(age, FHE.asEuint64(7)), age);
    }

    /// The flag that it drops has done its work.
    function capped(uint64 plain) external {
        (, kept) = _cap(FHE.asEuint64(plain));
        FHE.allowThis(kept);
    }

    function _isOld(euint64 age) private returns (ebool isOld) {
        isOld = FHE.gte(age, FHE.asEuint64(80));
    }

    function _keepIf(bool isStrict, ebool flag, euint64 age) private {
        if (isStrict) FHE.allowThis(kept = FHE.select(flag, age, kept));
    }

    function _cap(euint64 age) private returns (ebool fits, euint64 result) {
        fits = FHE.lte(age, FHE.asEuint64(120));
        result = FHE.select(fits, age, FHE.asEuint64(120));
    }
}
