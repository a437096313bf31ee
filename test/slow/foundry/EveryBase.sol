// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE} from "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// Declared here, as the project on Hardhat 3 has no forge-std.
interface ICheats {
    function startPrank(address sender) external;
    function expectRevert(bytes calldata data) external;
    function envBool(string calldata name) external view returns (bool);
    function assertEq(uint256 left, uint256 right) external pure;
}

ICheats constant CHEATS = ICheats(address(uint160(uint256(keccak256("hevm cheat code")))));

contract Keeper {
    euint32 public value;

    function keep(euint32 given) external {
        value = FHE.add(given, given);
        FHE.allowThis(value);
    }

    function forget(uint32 plain) public {
        value = FHE.asEuint32(plain);
    }

    function use() external {
        FHE.add(value, value);
    }
}

contract ForgetsInConstructor is Keeper {
    constructor(uint32 plain) {
        forget(plain);
    }
}

/// What holds on every base. A test named `testWrong…` must fail.
abstract contract EveryBase {
    address private constant USER = address(0xa11ce);

    euint32 private _fromSetUp;
    Keeper private _forgetful;

    function testComputesInTheTest() public {
        euint32 sum = FHE.add(FHE.asEuint32(1), FHE.asEuint32(2));
        CHEATS.assertEq(_valueOf(FHE.add(sum, sum)), 6);
    }

    function testComputesOnWhatSetUpMade() public {
        CHEATS.assertEq(_valueOf(FHE.add(_fromSetUp, _fromSetUp)), 42);
    }

    function testComputesAsAPrankedAccount() public {
        CHEATS.startPrank(USER);
        CHEATS.assertEq(_valueOf(FHE.add(FHE.asEuint32(3), FHE.asEuint32(4))), 7);
    }

    function testGrantsWhatTheTestMade() public {
        Keeper keeper = new Keeper();
        _allow(_fromSetUp, address(keeper));
        keeper.keep(_fromSetUp);
        CHEATS.assertEq(_valueOf(keeper.value()), 42);
    }

    function testGivesAContractNothingUnasked() public {
        Keeper keeper = new Keeper();
        euint32 five = FHE.asEuint32(5);
        _expectRefusal(five, address(keeper));
        keeper.keep(five);
    }

    function testGivesTheTestNothingOfAContract() public {
        euint32 value = _forgetful.value();
        _expectRefusal(value, address(this));
        this.double(value);
    }

    function testOnlyIsolateCatchesAMissingAllowThisWithinATest() public {
        Keeper keeper = new Keeper();
        // The same handle as the contract's.
        euint32 nine = FHE.asEuint32(9);
        keeper.forget(9);
        if (CHEATS.envBool("ISOLATED")) _expectRefusal(nine, address(keeper));
        keeper.use();
    }

    function testCatchesAConstructorThatForgets() public {
        _expectRefusal(_forgetful.value(), address(_forgetful));
        _forgetful.use();
    }

    function testCatchesAPrankedCreatorsConstructorThatForgets() public {
        CHEATS.startPrank(USER);
        Keeper keeper = new ForgetsInConstructor(8);
        if (CHEATS.envBool("ISOLATED")) _expectRefusal(keeper.value(), address(keeper));
        keeper.use();
    }

    function testWrongForgetfulContract() public {
        _forgetful.use();
    }

    /// @dev One call for `expectRevert`, where FHE.sol 1.0 makes two.
    function double(euint32 value) external {
        FHE.add(value, value);
    }

    function _setUpEveryBase() internal {
        _fromSetUp = FHE.asEuint32(21);
        _forgetful = new ForgetsInConstructor(13);
    }

    function _allow(euint32 value, address account) internal virtual;

    function _valueOf(euint32 value) internal view virtual returns (uint256);

    /// @dev Not by the error's name, which would then be in the ABI whatever the base does.
    function _expectRefusal(euint32 value, address account) private {
        CHEATS.expectRevert(abi.encodeWithSignature("ACLNotAllowed(uint256,address)", value, account));
    }
}
