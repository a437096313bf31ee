// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {TASK_MANAGER_CODE} from "hardhat-cofhe/contracts/foundry/lib/CoFheAccounts.sol";

interface IResults {
    function publishDecryptResult(uint256 handle, uint256 value, bytes calldata signature) external;
}

contract Inputs {
    function take(
        InEbool calldata a,
        InEuint8 calldata b,
        InEuint16 calldata c
    ) external returns (ebool, euint8, euint16) {
        return (FHE.asEbool(a), FHE.asEuint8(b), FHE.asEuint16(c));
    }

    function takeWide(
        InEuint64 calldata a,
        InEuint128 calldata b,
        InEaddress calldata c
    ) external returns (euint64, euint128, eaddress) {
        return (FHE.asEuint64(a), FHE.asEuint128(b), FHE.asEaddress(c));
    }

    function seven() external returns (euint32) {
        return FHE.asEuint32(7);
    }
}

/// The rest of CoFheTest, beside forge-std. The tests named `testWrong…` must fail.
contract HelpersTest is Test, CoFheTest {
    Inputs private inputs;

    function setUp() public {
        inputs = new Inputs();
    }

    function testNarrowTypes() public {
        address me = address(this);
        (ebool a, euint8 b, euint16 c) = inputs.take(
            createInEbool(true, me),
            createInEuint8(255, me),
            createInEuint16(0, me)
        );
        assertHashValue(a, true);
        assertHashValue(b, 255);
        assertHashValue(c, 0, "zero");
        assertTrue(getHashValue(a));
        assertEq(getHashValue(b) + getHashValue(b) + getHashValue(c), 510);
    }

    function testWideTypesInZones() public {
        address me = address(this);
        setSecurityZones(0, 2);
        (euint64 a, euint128 b, eaddress c) = inputs.takeWide(
            createInEuint64(1, me, 1),
            createInEuint128(type(uint128).max, 2, me),
            createInEaddress(me, me)
        );
        assertHashValue(a, 1);
        assertHashValue(b, type(uint128).max);
        assertHashValue(c, me);
        assertEq(getHashValue(a) + getHashValue(b), 2 ** 128);
        assertEq(getHashValue(c), me);
        assertTrue(uint256(euint64.unwrap(a)) % 256 == 1 && uint256(euint128.unwrap(b)) % 256 == 2);
    }

    function testStorageLogsAndSignedResults() public {
        setLog(true);
        euint32 seven = inputs.seven();
        assertEq(mockStorage(euint32.unwrap(seven)), 7);
        assertFalse(inMockStorage(uint256(0x0400)));
        bytes memory signature = signDecryptResult(euint32.unwrap(seven), 7);
        IResults(TASK_MANAGER_ADDRESS).publishDecryptResult(uint256(euint32.unwrap(seven)), 7, signature);
        assertEq(FHE.getDecryptResult(seven), 7);
    }

    function testTheZeroHandleIsZero() public view {
        assertEq(mockStorage(uint256(0)), 0);
        assertHashValue(euint32.wrap(0), 0);
        assertHashValue(ebool.wrap(0), false);
        assertHashValue(eaddress.wrap(0), address(0));
        assertEq(getHashValue(euint32.wrap(0)), 0);
        assertFalse(getHashValue(ebool.wrap(0)));
    }

    function testWhoMayRead() public {
        euint32 nine = FHE.asEuint32(9);
        FHE.allow(nine, address(0xa11ce));
        vm.prank(address(0xb0b));
        assertHashAllowed(nine, address(0xa11ce));
        assertHashNotAllowed(nine, address(0xb0b));
        (, address sender, ) = vm.readCallers();
        assertEq(sender, address(0xb0b), "the prank is still there");
    }

    function testWrongReader() public {
        euint32 nine = FHE.asEuint32(9);
        FHE.allowGlobal(nine);
        assertHashNotAllowed(nine, address(1));
    }

    function testWrongStranger() public {
        assertHashAllowed(FHE.asEbool(true), address(1));
    }

    function testWrongSecret() public view {
        assertHashNotAllowed(euint64.wrap(0), address(1));
    }

    function testHasThePluginsOwnBytecode() public view {
        address[] memory mocks = vm.envAddress("MOCKS", ",");
        bytes32[] memory hashes = vm.envBytes32("CODE_HASHES", ",");
        for (uint256 i = 0; i < mocks.length; ++i) assertEq(keccak256(mocks[i].code), hashes[i]);
        assertEq(keccak256(TASK_MANAGER_CODE.code), vm.envBytes32("TASK_MANAGER_HASH"));
    }

    function testWrongValue() public {
        assertHashValue(inputs.seven(), 8, "the seven");
    }

    function testWrongHandle() public view {
        assertHashValue(euint32.wrap(0), 1);
    }
}
