// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CofheClient, SharedACPExport} from "@cofhe/foundry-plugin/contracts/CofheClient.sol";
import {MockACL} from "@cofhe/mock-contracts/contracts/MockACL.sol";
import {NotOnAccessList} from "@cofhe/mock-contracts/contracts/MockTaskManager.sol";
import {
    ACP,
    ACPUtils,
    IPermissionCustomIdValidator,
    MockPermissioned,
    SCOPE_HANDLES
} from "@cofhe/mock-contracts/contracts/Permissioned.sol";
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Box} from "today/Box.sol";
import {ListKeeper} from "today/ListKeeper.sol";
import {EveryPlugin} from "./EveryPlugin.sol";

contract OwnClient is CofheClient {
    function mix(
        uint8[] memory utypes,
        uint256[] memory values
    ) external returns (UnsignedEncryptedInput[] memory, bytes memory) {
        return createEncryptedInputsBatch(utypes, values, msg.sender);
    }

    function signForSelf(ACP memory acp, uint256 key) external view returns (ACP memory) {
        return _signIssuerSelf(acp, key);
    }

    function signForBoth(ACP memory acp, uint256 issuerKey, uint256 recipientKey) external view returns (ACP memory) {
        return _signRecipient(_signIssuerShared(acp, issuerKey), recipientKey);
    }
}

contract Gated is MockPermissioned {
    function enter(ACP memory acp) external view withPermission(acp) returns (bool) {
        return true;
    }
}

/// What holds from release 0.7 of the plugin on.
abstract contract AcpPlugin is EveryPlugin {
    function testMakesAnInputOfEveryType() public {
        address me = address(this);
        assertEq(_verified(abi.encodeCall(alice.createExternalEbool, (true, me)), Utils.EBOOL_TFHE), 1);
        assertEq(_verified(abi.encodeCall(alice.createExternalEuint8, (8, me)), Utils.EUINT8_TFHE), 8);
        assertEq(_verified(abi.encodeCall(alice.createExternalEuint16, (16, me)), Utils.EUINT16_TFHE), 16);
        assertEq(_verified(abi.encodeCall(alice.createExternalEuint32, (32, me)), Utils.EUINT32_TFHE), 32);
        assertEq(_verified(abi.encodeCall(alice.createExternalEuint64, (64, me)), Utils.EUINT64_TFHE), 64);
        assertEq(_verified(abi.encodeCall(alice.createExternalEuint128, (128, me)), Utils.EUINT128_TFHE), 128);
        assertEq(_verified(abi.encodeCall(alice.createExternalEaddress, (address(7), me)), Utils.EADDRESS_TFHE), 7);
    }

    function testBindsABatchToItsUserAndContract() public {
        (Box box, Box other, uint32[] memory values) = (new Box(), new Box(), new uint32[](2));
        (values[0], values[1]) = (20, 300);
        (externalEuint32[] memory handles, bytes memory proof) = alice.createEuint32sBatch(values, address(box));
        vm.expectRevert();
        box.setSum(handles, proof, "");
        vm.startPrank(alice.account());
        vm.expectRevert();
        other.setSum(handles, proof, "");
        box.setSum(handles, proof, "");
        expectPlaintext(box.value(), 320);
    }

    function testRefusesAnInputForNoContract() public {
        vm.expectRevert("CofheClient: consuming contract must not be the zero address");
        alice.createExternalEuint32(5, address(0));
    }

    function testMixesTypesInAClientOfItsOwn() public {
        OwnClient client = new OwnClient();
        client.connect(1);
        (uint256[] memory values, uint8[] memory utypes) = (new uint256[](2), new uint8[](2));
        (values[1], utypes[1]) = (200, Utils.EUINT8_TFHE);
        (UnsignedEncryptedInput[] memory inputs, bytes memory proof) = client.mix(utypes, values);
        assertEq(mockZkVerifierSigner.zkVerifyBatchSign(inputs, vm.addr(1), address(this)), proof);
        expectPlaintext(bytes32(mockTaskManager.batchVerifyInputs(inputs, vm.addr(1), proof)[1]), 200);
        vm.expectRevert("CofheClient: length mismatch");
        client.mix(utypes, new uint256[](1));
    }

    function testPublishesAPublicValue() public {
        bytes32 five = _alicesFive();
        vm.expectRevert("CofheClient: decryptForTx failed: NotAllowed");
        alice.decryptForTx_withoutACP(five);
        FHE.allowPublic(euint32.wrap(five));
        (bytes32 handle, uint256 value, bytes memory signature) = bob.decryptForTx_withoutACP(five);
        mockTaskManager.publishDecryptResult(uint256(handle), value, signature);
        assertEq(mockTaskManager.getDecryptResult(uint256(five)), 5);
    }

    function testReadsWithItsOwnAcp() public {
        (bytes32 five, ACP memory acp) = (_alicesFive(), alice.ACP_createSelf());
        assertEq(alice.decryptForView(five, acp), 5);
        (, uint256 value, bytes memory signature) = alice.decryptForTx_withACP(five, acp);
        assertTrue(value == 5 && mockTaskManager.verifyDecryptResult(uint256(five), value, signature));
        assertEq(acp.issuerSignature, _sign(1, ACPUtils.issuerHash(acp)));

        acp = bob.ACP_createSelf();
        vm.expectRevert("CofheClient: decryptForView failed: NotAllowed");
        bob.decryptForView(five, acp);
    }

    function testSharesAScopedAcp() public {
        (bytes32 five, ACP memory acp) = (_alicesFive(), alice.ACP_createShared(bob.account()));
        (acp.scope, acp.handles) = (SCOPE_HANDLES, new bytes32[](1));
        acp.handles[0] = five;
        acp.issuerSignature = _sign(1, ACPUtils.issuerHash(acp));
        SharedACPExport memory shared = alice.ACP_exportShared(acp);
        acp = bob.ACP_importShared(shared);
        assertEq(bob.decryptForView(five, acp), 5);
        assertEq(acp.recipientSignature, _sign(2, ACPUtils.recipientHash(acp)));
        vm.expectRevert("CofheClient: recipient mismatch");
        alice.ACP_importShared(shared);
    }

    function testHasTheAclCheckAnAcp() public {
        (Gated gated, ACP memory acp) = (new Gated(), alice.ACP_createSelf());
        assertTrue(gated.enter(acp));
        acp.expiration -= 1;
        vm.expectRevert(MockPermissioned.PermissionInvalid_IssuerSignature.selector);
        gated.enter(acp);
    }

    function testHasTheLaterMocks() public {
        mockTaskManager.setMockGasExcluded(true);
        assertEq(mockAddressBook.getTm(1), MOCKS_TASK_MANAGER_ADDRESS);
    }

    function testRevokesAnAcpThatItsOwnClientSigned() public {
        (bytes32 five, OwnClient client) = (_alicesFive(), new OwnClient());
        assertEq(mockAcl.defaultRevokerContract(), address(acpRevoker));
        ACP memory acp = alice.ACP_createSelf();
        (acp.revokerContract, acp.revokerData) = (address(acpRevoker), block.timestamp);
        acp = client.signForSelf(acp, 1);
        (, , uint256 value) = mockThresholdNetwork.queryDecrypt(uint256(five), block.chainid, acp);
        assertEq(value, 5);

        vm.prank(vm.addr(1));
        acpRevoker.revokeSingle(acp.revokerData);
        assertTrue(IPermissionCustomIdValidator(acp.revokerContract).disabled(acp.issuer, acp.revokerData));
        vm.expectRevert("CofheClient: decryptForView failed: PermissionInvalid_Disabled");
        alice.decryptForView(five, acp);
    }

    function testSharesAnAcpThatItsOwnClientSigned() public {
        (bytes32 five, ACP memory acp) = (_alicesFive(), alice.createBaseACP());
        (acp.issuer, acp.recipient, acp.sealingKey) = (vm.addr(1), vm.addr(2), bytes32(uint256(7)));
        assertEq(bob.decryptForView(five, new OwnClient().signForBoth(acp, 1, 2)), 5);
    }

    function testNamesTheAclsErrors() public {
        bytes32 five = _alicesFive();
        vm.expectRevert(abi.encodeWithSelector(MockACL.NotShared.selector, five, address(this)));
        mockTaskManager.receiveCtHash(uint256(five), address(1));
    }

    function testLetsOnlyAManagerContractKeepTheAccessList() public {
        (ListKeeper keeper, address[] memory accounts) = (new ListKeeper(), new address[](1));
        accounts[0] = address(keeper);
        bytes32 role = mockTaskManager.ACCESS_LIST_MANAGER_ROLE();
        bytes memory refusal = abi.encodeWithSignature(
            "AccessControlUnauthorizedAccount(address,bytes32)",
            keeper,
            role
        );
        mockTaskManager.enableAccessList();
        vm.expectRevert(refusal);
        keeper.add(accounts);

        mockTaskManager.grantRole(role, address(keeper));
        vm.expectRevert(abi.encodeWithSelector(NotOnAccessList.selector, keeper));
        keeper.compute();
        keeper.add(accounts);
        keeper.compute();

        mockTaskManager.MOCK_setAccessListManager(address(keeper), false);
        vm.expectRevert(refusal);
        keeper.remove(accounts);
        vm.prank(TM_ADMIN);
        mockTaskManager.removeFromAccessList(accounts);
        assertFalse(mockTaskManager.accessList(address(keeper)));
        mockTaskManager.addToAccessList(accounts);
        assertTrue(mockTaskManager.accessList(address(keeper)));
    }

    function _verified(bytes memory call, uint8 utype) private returns (uint256) {
        (bool succeeded, bytes memory answer) = address(alice).call(call);
        assertTrue(succeeded);
        (uint256 hash, bytes memory proof) = abi.decode(answer, (uint256, bytes));
        UnsignedEncryptedInput[] memory inputs = new UnsignedEncryptedInput[](1);
        inputs[0] = UnsignedEncryptedInput(hash, 0, utype);
        return getPlaintext(bytes32(mockTaskManager.batchVerifyInputs(inputs, alice.account(), proof)[0]));
    }

    function _sign(uint256 key, bytes32 structHash) private view returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, alice.permissionHashTypedDataV4(structHash));
        return abi.encodePacked(r, s, v);
    }
}
