// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {SharedPermitExport} from "@cofhe/foundry-plugin/contracts/CofheClient.sol";
import {Permission} from "@cofhe/mock-contracts/contracts/Permissioned.sol";
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {EveryPlugin} from "./EveryPlugin.sol";

/// What holds on the releases of the plugin that have `InE…` inputs and permits.
abstract contract PermitPlugin is EveryPlugin {
    function testMakesAnInputOfEveryType() public {
        assertEq(_verified(abi.encode(alice.createInEbool(true)), Utils.EBOOL_TFHE), 1);
        assertEq(_verified(abi.encode(alice.createInEuint8(8)), Utils.EUINT8_TFHE), 8);
        assertEq(_verified(abi.encode(alice.createInEuint16(16)), Utils.EUINT16_TFHE), 16);
        assertEq(_verified(abi.encode(alice.createInEuint32(32)), Utils.EUINT32_TFHE), 32);
        assertEq(_verified(abi.encode(alice.createInEuint64(64)), Utils.EUINT64_TFHE), 64);
        assertEq(_verified(abi.encode(alice.createInEuint128(128)), Utils.EUINT128_TFHE), 128);
        assertEq(_verified(abi.encode(alice.createInEaddress(address(7))), Utils.EADDRESS_TFHE), 7);
    }

    function testPublishesAPublicValue() public {
        bytes32 five = _alicesFive();
        vm.expectRevert("CofheClient: decryptForTx failed: NotAllowed");
        alice.decryptForTx_withoutPermit(five);
        FHE.allowPublic(euint32.wrap(five));
        (bytes32 handle, uint256 value, bytes memory signature) = bob.decryptForTx_withoutPermit(five);
        mockTaskManager.publishDecryptResult(uint256(handle), value, signature);
        assertEq(FHE.getDecryptResult(euint32.wrap(five)), 5);
    }

    function testReadsWithItsOwnPermit() public {
        (bytes32 five, Permission memory permit) = (_alicesFive(), alice.permit_createSelf());
        assertEq(alice.decryptForView(five, permit), 5);
        (, uint256 value, bytes memory signature) = alice.decryptForTx_withPermit(five, permit);
        assertTrue(value == 5 && mockTaskManager.verifyDecryptResult(uint256(five), value, signature));

        permit = bob.permit_createSelf();
        vm.expectRevert("CofheClient: decryptForView failed: NotAllowed");
        bob.decryptForView(five, permit);
    }

    function testSharesAPermit() public {
        SharedPermitExport memory shared = alice.permit_exportShared(alice.permit_createShared(bob.account()));
        assertEq(bob.decryptForView(_alicesFive(), bob.permit_importShared(shared)), 5);
        vm.expectRevert("CofheClient: recipient mismatch");
        alice.permit_importShared(shared);
    }

    function testAPermitLasts() public view {
        assertEq(alice.createBasePermission().expiration, 1e12);
    }

    function _verified(bytes memory encoded, uint8 utype) internal returns (uint256) {
        EncryptedInput memory input = abi.decode(encoded, (EncryptedInput));
        assertEq(input.utype, utype);
        return getPlaintext(bytes32(mockTaskManager.verifyInput(input, alice.account())));
    }
}
