// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CoFheTest} from "@cofhe/mock-contracts/foundry/CoFheTest.sol";
import {InvalidSignature, MockTaskManager} from "@cofhe/mock-contracts/MockTaskManager.sol";
import {Permission} from "@cofhe/mock-contracts/Permissioned.sol";
import {euint32, FHE} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {EveryBase} from "../EveryBase.sol";

contract MockContracts04Test is CoFheTest, EveryBase {
    function setUp() public {
        _setUpEveryBase();
    }

    function testPublishesOnlyASignedResult() public {
        euint32 five = FHE.asEuint32(createInEuint32(5, msg.sender));
        uint256 handle = uint256(euint32.unwrap(five));
        (, string memory refusal, ) = decryptForTxWithoutPermit(handle);
        assertEq(refusal, "NotAllowed");
        FHE.allowPublic(five);
        (, , uint256 value) = decryptForTxWithoutPermit(handle);

        vm.expectRevert(InvalidSignature.selector);
        mockTaskManager.publishDecryptResult(handle, value, "");
        mockTaskManager.publishDecryptResult(
            handle,
            value,
            mockThresholdNetworkSigner.signDecryptResult(handle, value)
        );
        assertEq(FHE.getDecryptResult(five), 5);
    }

    function testDecryptsWithAPermit() public {
        // Anvil's second account, which also signs results, is an ordinary user here.
        uint256 key = 0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d;
        euint32 five = FHE.asEuint32(5);
        FHE.allow(five, vm.addr(key));
        Permission memory permission = signPermissionSelf(createPermissionSelf(vm.addr(key)), key);
        (, , uint256 value) = decryptForTxWithPermit(uint256(euint32.unwrap(five)), permission);
        assertEq(value, 5);
    }

    function testNamesAWiringCallThatTheMocksLack() public {
        bytes4 unknown = MockTaskManager.UnknownFunction.selector;
        vm.expectRevert(abi.encodeWithSelector(unknown, MockTaskManager.setACLContract.selector));
        mockTaskManager.setACLContract(address(mockAcl));
        vm.expectPartialRevert(unknown);
        mockThresholdNetwork.initialize(address(mockTaskManager), address(mockAcl));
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
