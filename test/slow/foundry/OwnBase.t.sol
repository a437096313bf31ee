// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {CoFheTest, Permission} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {CHEATS, EveryBase, ForgetsInConstructor, Keeper} from "./EveryBase.sol";

interface IRestOfTaskManager {
    struct Input {
        uint256 handle;
        uint8 zone;
        uint8 utype;
    }

    function batchVerifyInputs(Input[] calldata, address, bytes calldata) external returns (euint32[] memory);
    function isAllowedWithPermission(Permission calldata, uint256) external view returns (bool);
}

contract Handler is CoFheTest {
    euint32 public sum = FHE.asEuint32(1);

    function double() external {
        sum = FHE.add(sum, sum);
    }
}

contract BrokenValidator {
    error Broken();

    function disabled(address, uint256) external pure returns (bool) {
        revert Broken();
    }
}

contract OwnBaseTest is CoFheTest, EveryBase {
    /// @dev A test's own error may have the name of a mock's.
    error InvalidAddress(address which);

    IRestOfTaskManager private constant MOCK = IRestOfTaskManager(TASK_MANAGER_ADDRESS);

    Keeper private early = new ForgetsInConstructor(3);

    function setUp() public {
        _setUpEveryBase();
    }

    function testHasTheMocksBeforeItsOwnFields() public view {
        assertHashValue(early.value(), 3);
    }

    function testComputesOnAnInput() public {
        euint32 five = FHE.asEuint32(createInEuint32(5, msg.sender));
        assertHashValue(FHE.select(FHE.gt(five, FHE.asEuint32(4)), five.square(), five), 25);
    }

    function testComputesOnABatch() public {
        uint256[] memory values = new uint256[](2);
        (values[0], values[1]) = (3, 4);
        (bytes32[] memory handles, bytes memory proof) = createExternalBatch(4, values, msg.sender, address(this));
        IRestOfTaskManager.Input[] memory inputs = new IRestOfTaskManager.Input[](2);
        for (uint256 i = 0; i < 2; ++i) inputs[i] = IRestOfTaskManager.Input(uint256(handles[i]), 0, 4);
        euint32[] memory verified = MOCK.batchVerifyInputs(inputs, msg.sender, proof);
        assertHashValue(FHE.mul(verified[0], verified[1]), 12);
    }

    function testComputesOnARandomValue() public {
        euint32 random = FHE.randomEuint32();
        assertHashValue(FHE.sub(random, random), 0);
    }

    function testComputesInAHandler() public {
        Handler handler = new Handler();
        handler.double();
        handler.double();
        assertHashValue(handler.sum(), 4);
    }

    function testATransientGrantEndsWithItsCall() public {
        (Keeper keeper, euint32 five) = (new Keeper(), FHE.asEuint32(5));
        FHE.allowTransient(five, address(keeper));
        CHEATS.expectRevert(abi.encodeWithSignature("ACLNotAllowed(uint256,address)", five, keeper));
        keeper.keep(five);
    }

    function testATransientGrantHoldsWithinOneCall() public {
        Keeper keeper = new Keeper();
        this.lend(FHE.asEuint32(5), keeper);
        assertHashValue(keeper.value(), 10);
    }

    function testPassesOnAValidatorsRevert() public {
        Permission memory permission = createPermissionSelf(0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf);
        (permission.validatorContract, permission.validatorId) = (address(new BrokenValidator()), 1);
        permission = signPermissionSelf(permission, 1);
        CHEATS.expectRevert(abi.encodeWithSelector(BrokenValidator.Broken.selector));
        MOCK.isAllowedWithPermission(permission, 1);
    }

    function testEqualInputsHaveHandlesOfTheirOwn() public {
        assert(createInEuint32(5, msg.sender).ctHash != createInEuint32(5, msg.sender).ctHash);
    }

    function testWrongZone() public {
        FHE.asEuint32(5, 1);
    }

    function lend(euint32 value, Keeper keeper) external {
        FHE.allowTransient(value, address(keeper));
        keeper.keep(value);
    }

    function _allow(euint32 value, address account) internal override {
        FHE.allow(value, account);
    }

    function _valueOf(euint32 value) internal view override returns (uint256) {
        return mockStorage(euint32.unwrap(value));
    }
}
