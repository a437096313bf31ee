// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-mock-contracts/CoFheTest.sol";
import {SIGNER_ADDRESS, SIGNER_PRIVATE_KEY} from "@fhenixprotocol/cofhe-mock-contracts/MockCoFHE.sol";
import {InvalidSigner, TaskManager} from "@fhenixprotocol/cofhe-mock-contracts/MockTaskManager.sol";
import {MockPermissioned} from "@fhenixprotocol/cofhe-mock-contracts/Permissioned.sol";
import {EveryBase} from "../EveryBase.sol";

contract Gated is MockPermissioned {
    function enter(Permission memory permission) external view withPermission(permission) returns (bool) {
        return true;
    }
}

contract MockContracts03Test is Test, CoFheTest, EveryBase {
    function setUp() public {
        _setUpEveryBase();
    }

    function testHasFhenixSettings() public {
        assertEq(address(taskManager.acl()), ACL_ADDRESS);
        assertEq(taskManager.verifierSigner(), SIGNER_ADDRESS);
        assertEq(vm.addr(SIGNER_PRIVATE_KEY), SIGNER_ADDRESS);
        assertHashValue(FHE.asEuint32(createInEuint32(5, 1, msg.sender)), 5);
        vm.prank(TM_ADMIN);
        taskManager.setSecurityZoneMax(2);
        assertHashValue(FHE.asEuint32(6, 2), 6);
    }

    function testReachesTheMocksThroughItsFields() public {
        EncryptedInput memory input = zkVerifier.zkVerify(5, Utils.EUINT32_TFHE, msg.sender, 0, block.chainid);
        input = zkVerifierSigner.zkVerifySign(input, msg.sender);
        vm.expectPartialRevert(InvalidSigner.selector);
        taskManager.verifyInput(input, address(this));
        uint256 handle = taskManager.verifyInput(input, msg.sender);

        assertFalse(acl.isAllowed(handle, msg.sender));
        taskManager.allow(handle, msg.sender);
        assertTrue(acl.isAllowed(handle, msg.sender));
        (, , uint256 value) = queryDecrypter.mockQueryDecrypt(handle, block.chainid, msg.sender);
        assertEq(value, 5);
    }

    function testMakesSeveralInputsAtOnce() public {
        (uint256[] memory values, uint8[] memory utypes) = (new uint256[](2), new uint8[](2));
        (values[1], utypes[1]) = (200, Utils.EUINT8_TFHE);
        EncryptedInput[] memory inputs = zkVerifier.zkVerifyPacked(values, utypes, msg.sender, 0, block.chainid);
        inputs = zkVerifierSigner.zkVerifySignPacked(inputs, msg.sender);
        assertHashValue(taskManager.verifyInput(inputs[1], msg.sender), 200);
        values[1] = 256;
        vm.expectRevert("CoFheTest: a value is too large for its type");
        zkVerifier.zkVerifyPacked(values, utypes, msg.sender, 0, block.chainid);
    }

    function testMakesAnInputOfTheRetiredType() public {
        EncryptedInput memory input = createEncryptedInput(Utils.EUINT256_TFHE, 2 ** 255, 0, msg.sender);
        assertHashValue(taskManager.verifyInput(input, msg.sender), 2 ** 255);
    }

    function testDecryptsOnceTimeHasPassed() public {
        euint32 five = FHE.asEuint32(5);
        FHE.decrypt(five);
        (, bool ready) = FHE.getDecryptResultSafe(five);
        assertFalse(ready);
        vm.warp(block.timestamp + 10);
        assertEq(FHE.getDecryptResult(five), 5);
    }

    function testAPermitHasFhenixTerms() public {
        Permission memory permission = signPermissionSelf(createPermissionSelf(vm.addr(1)), 1);
        assertEq(permission.sealingKey, 0);
        Gated gated = new Gated();
        vm.warp(1e12);
        assertTrue(gated.enter(permission));
        vm.warp(1e12 + 1);
        vm.expectRevert(MockPermissioned.PermissionInvalid_Expired.selector);
        gated.enter(permission);
    }

    function testSignsASharedPermitStepByStep() public view {
        Permission memory shared = createPermissionShared(vm.addr(1), vm.addr(2));
        shared.issuerSignature = signPermission(permissionHashTypedDataV4(PermissionUtils.issuerSharedHash(shared)), 1);
        shared.recipientSignature = signPermission(permissionHashTypedDataV4(PermissionUtils.recipientHash(shared)), 2);
        assertTrue(acl.checkPermitValidity(shared));
    }

    function testWrongValue() public {
        assertHashValue(FHE.asEuint32(7), 8);
    }

    function _allow(euint32 value, address account) internal override {
        FHE.allow(value, account);
    }

    function _valueOf(euint32 value) internal view override returns (uint256) {
        return mockStorage(euint32.unwrap(value));
    }
}
