// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {ACP, CoFheTestBase} from "hardhat-cofhe/contracts/foundry/CoFheTestBase.sol";
import {InvalidSigner} from "hardhat-cofhe/contracts/lib/Errors.sol";
import {Box} from "../today/Box.sol";
import {Giver, Taker} from "../today/Sharing.sol";

/// CoFheTestBase, where cofhe-contracts is the test library for today's protocol, which has no `InE…` structs.
contract TodayTest is Test, CoFheTestBase {
    uint256 private constant ALICE_KEY = 0xa11ce;
    uint256 private constant BOB_KEY = 0xb0b;

    address private alice = vm.addr(ALICE_KEY);
    Box private box = new Box();

    function testOneInput() public {
        _set(5);
        assertHashValue(box.value(), 5);
        assertEq(unseal(_handle(), signAcp(createAcpSelf(alice), ALICE_KEY)), 5);
    }

    function testSeveralInputsUnderOneProof() public {
        uint8[] memory utypes = new uint8[](3);
        uint256[] memory values = new uint256[](3);
        (utypes[1], utypes[2]) = (4, 7);
        (values[0], values[1], values[2]) = (1, 30, uint160(alice));
        (bytes32[] memory handles, bytes memory proof) = createExternalBatch(
            utypes,
            values,
            address(this),
            address(box)
        );
        box.setMixed(
            externalEbool.wrap(handles[0]),
            4,
            externalEuint32.wrap(handles[1]),
            externalEaddress.wrap(handles[2]),
            proof
        );
        assertHashValue(box.value(), 34);
        assertHashValue(box.flag(), true);
        assertHashValue(box.account(), alice);
    }

    function testAProofEach() public {
        (bytes32 a, bytes memory aProof) = createExternalEuint32(2, address(this), address(box));
        (bytes32 b, bytes memory bProof) = createExternalEuint32(7, address(this), address(box));
        box.setEach(externalEuint32.wrap(a), aProof, externalEuint32.wrap(b), bProof);
        assertHashValue(box.value(), 9);
    }

    function testAnArray() public {
        uint256[] memory values = new uint256[](3);
        (values[0], values[1], values[2]) = (1, 20, 300);
        (bytes32[] memory handles, bytes memory proof) = createExternalBatch(4, values, address(this), address(box));
        box.setSum(abi.decode(abi.encode(handles), (externalEuint32[])), proof, "");
        assertHashValue(box.value(), 321);
    }

    function testRefusesAnInputForAnotherContract() public {
        (bytes32 handle, bytes memory proof) = createExternalEuint32(5, address(this), alice);
        vm.expectPartialRevert(InvalidSigner.selector);
        box.set(externalEuint32.wrap(handle), proof);
    }

    function testShares() public {
        Taker taker = new Taker();
        new Giver().push(taker);
        assertHashValue(taker.held(), 42);
    }

    function testScopesSharingAndRevoking() public {
        _set(6);
        ACP memory shared = signAcp(scopeToContract(createAcpShared(alice, vm.addr(BOB_KEY)), address(box)), ALICE_KEY);
        assertEq(_refusal(shared), "PermissionInvalid_RecipientSignature");
        assertEq(unseal(_handle(), signAcpRecipient(shared, BOB_KEY)), 6);
        assertEq(_refusal(signAcp(scopeToContract(createAcpSelf(alice), address(this)), ALICE_KEY)), "NotAllowed");

        ACP memory narrow = signAcp(scopeToHandle(createAcpSelf(alice), _handle()), ALICE_KEY);
        assertEq(unseal(_handle(), narrow), 6);
        _set(7);
        assertEq(_refusal(narrow), "NotAllowed");
        revokeAcp(shared);
        assertEq(_refusal(shared), "PermissionInvalid_Disabled");
    }

    function testDecryptsAPublicValue() public {
        _set(8);
        box.open();
        (uint256 value, bytes memory signature) = decryptForTx(_handle());
        assertEq(value, 8);
        assertEq(signature, signDecryptResult(_handle(), 8));
    }

    function testWrongBatch() public {
        createExternalBatch(4, new uint256[](65), alice, address(box));
    }

    function _set(uint32 amount) private {
        vm.prank(alice);
        (bytes32 handle, bytes memory proof) = createExternalEuint32(amount, alice, address(box));
        box.set(externalEuint32.wrap(handle), proof);
    }

    function _handle() private view returns (bytes32) {
        return euint32.unwrap(box.value());
    }

    function _refusal(ACP memory acp) private view returns (string memory error) {
        (, error, ) = queryDecrypt(_handle(), acp);
    }
}
