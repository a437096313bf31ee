// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CofheClient} from "@cofhe/foundry-plugin/contracts/CofheClient.sol";
import {CofheTest} from "@cofhe/foundry-plugin/contracts/CofheTest.sol";
import {MockThresholdNetworkSigner} from "@cofhe/foundry-plugin/contracts/MockThresholdNetworkSigner.sol";
import {DECRYPT_RESULT_SIGNER_ADDRESS, ZK_VERIFIER_SIGNER_ADDRESS} from "@cofhe/mock-contracts/contracts/MockCoFHE.sol";
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {EveryBase} from "../EveryBase.sol";

/// What holds on every release of the plugin.
abstract contract EveryPlugin is CofheTest, EveryBase {
    CofheClient internal alice;
    CofheClient internal bob;

    function setUp() public {
        deployMocks();
        (alice, bob) = (createCofheClient(), createCofheClient());
        alice.connect(1);
        bob.connect(2);
        _setUpEveryBase();
    }

    function testHasThePluginsSettings() public {
        assertEq(address(mockThresholdNetwork.mockAcl()), address(mockTaskManager.acl()));
        assertEq(address(mockThresholdNetwork.mockTaskManager()), address(mockTaskManager));
        assertEq(ZK_VERIFIER_SIGNER_ADDRESS.balance, 10 ether);
        bytes memory signature = MockThresholdNetworkSigner(DECRYPT_RESULT_SIGNER_ADDRESS).signDecryptResult(0x0400, 5);
        assertTrue(mockTaskManager.verifyDecryptResult(0x0400, 5, signature));
        enableLogs();
        assertTrue(mockTaskManager.logOps());
        disableLogs();
        assertFalse(mockTaskManager.logOps());
    }

    function testReadsAndExpectsEveryType() public {
        ebool yes = ebool.wrap(_encrypt(1, Utils.EBOOL_TFHE));
        expectPlaintext(yes, true);
        assertTrue(getPlaintext(yes));
        euint8 a = euint8.wrap(_encrypt(8, Utils.EUINT8_TFHE));
        euint16 b = euint16.wrap(_encrypt(2 ** 15, Utils.EUINT16_TFHE));
        euint64 c = euint64.wrap(_encrypt(2 ** 63, Utils.EUINT64_TFHE));
        euint128 d = euint128.wrap(_encrypt(2 ** 127, Utils.EUINT128_TFHE));
        expectPlaintext(a, 8);
        expectPlaintext(b, 2 ** 15);
        expectPlaintext(c, 2 ** 63);
        expectPlaintext(d, 2 ** 127);
        assertEq(
            uint256(getPlaintext(a)) + getPlaintext(b) + getPlaintext(c) + getPlaintext(d),
            8 + 2 ** 15 + 2 ** 63 + 2 ** 127
        );
        eaddress me = eaddress.wrap(_encrypt(uint160(address(this)), Utils.EADDRESS_TFHE));
        expectPlaintext(me, address(this));
        assertEq(getPlaintext(me), address(this));
    }

    function testKnowsNoPlaintextThatWasNotMade() public {
        assertEq(getPlaintext(bytes32(0)), 0);
        vm.expectRevert("CofheTest: plaintext does not exist");
        this.getPlaintext(bytes32(uint256(0x0400)));
    }

    function testAClientNeedsAnAccount() public {
        assertEq(alice.account(), vm.addr(1));
        CofheClient client = createCofheClient();
        vm.expectRevert("CofheClient: not connected");
        client.account();
    }

    function testWrongValue() public {
        expectPlaintext(FHE.asEuint32(7), 8);
    }

    /// @dev In zone 1, which the plugin serves.
    function _encrypt(uint256 value, uint8 utype) internal returns (bytes32) {
        uint256[] memory extras = new uint256[](3);
        (extras[0], extras[1], extras[2]) = (value, utype, 1);
        return bytes32(mockTaskManager.createTask(utype, FunctionId.trivialEncrypt, new uint256[](0), extras));
    }

    /// @dev A 5 that Alice may read.
    function _alicesFive() internal returns (bytes32) {
        euint32 five = FHE.asEuint32(5);
        _allow(five, alice.account());
        return euint32.unwrap(five);
    }

    function _allow(euint32 value, address account) internal override {
        mockTaskManager.allow(uint256(euint32.unwrap(value)), account);
    }

    function _valueOf(euint32 value) internal view override returns (uint256) {
        return getPlaintext(value);
    }
}
