// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-foundry-mocks/CoFheTest.sol";
import {EveryBase} from "../EveryBase.sol";

/// As most projects on cofhe-foundry-mocks are written: the test creates a `CoFheTest`.
contract CreatingTest is Test, EveryBase {
    CoFheTest private cofhe;

    function setUp() public {
        cofhe = new CoFheTest(false);
        _setUpEveryBase();
    }

    function testMakesAndAssertsEveryType() public {
        assertEq(block.chainid, 420105);
        address me = msg.sender;
        cofhe.assertHashValue(FHE.asEbool(cofhe.createInEbool(true, me)), true);
        cofhe.assertHashValue(FHE.asEuint8(cofhe.createInEuint8(8, me)), 8);
        cofhe.assertHashValue(FHE.asEuint16(cofhe.createInEuint16(16, me)), 16);
        cofhe.assertHashValue(FHE.asEuint32(cofhe.createInEuint32(32, me)), 32);
        cofhe.assertHashValue(FHE.asEuint64(cofhe.createInEuint64(64, me)), 64);
        cofhe.assertHashValue(FHE.asEuint128(cofhe.createInEuint128(128, me)), 128);
        cofhe.assertHashValue(FHE.asEaddress(cofhe.createInEaddress(me, me)), me);
        uint256 inZone = euint32.unwrap(FHE.asEuint32(cofhe.createInEuint32(5, 1, me)));
        cofhe.assertHashValue(inZone, 5);
        assertEq(inZone % 256, 1);
        assertTrue(cofhe.inMockStorage(inZone) && !cofhe.inMockStorage(0x0400));
    }

    function testReadsWithPermits() public {
        euint32 five = FHE.asEuint32(5);
        FHE.allow(five, vm.addr(1));
        Permission memory own = cofhe.signPermissionSelf(cofhe.createPermissionSelf(vm.addr(1)), 1);
        (, , uint256 value) = cofhe.queryDecrypt(euint32.unwrap(five), block.chainid, own);
        assertEq(value, 5);

        Permission memory shared = cofhe.signPermissionShared(cofhe.createPermissionShared(vm.addr(1), vm.addr(2)), 1);
        shared.sealingKey = cofhe.createSealingKey(2);
        shared = cofhe.signPermissionRecipient(shared, 2);
        (, , bytes32 sealedValue) = cofhe.querySealOutput(euint32.unwrap(five), block.chainid, shared);
        assertEq(cofhe.unseal(sealedValue, shared.sealingKey), 5);
    }

    function testSignsAPermitStepByStep() public view {
        Permission memory permission = cofhe.createBasePermission();
        permission.issuer = vm.addr(1);
        bytes32 digest = cofhe.permissionHashTypedDataV4(PermissionUtils.issuerHash(permission));
        permission.issuerSignature = cofhe.signPermission(digest, 1);
        assertTrue(cofhe.acl().checkPermitValidity(permission));
        assertFalse(cofhe.taskManager().logOps());
    }

    function testWrongValue() public {
        cofhe.assertHashValue(FHE.asEuint32(7), 8);
    }

    function _allow(euint32 value, address account) internal override {
        FHE.allow(value, account);
    }

    function _valueOf(euint32 value) internal view override returns (uint256) {
        return cofhe.mockStorage(euint32.unwrap(value));
    }
}

contract InheritingTest is CoFheTest(true) {
    function testInheritsWithLogsOn() public {
        assertTrue(taskManager.logOps());
        assertHashValue(FHE.asEuint32(createInEuint32(5, msg.sender)), 5);
    }
}
