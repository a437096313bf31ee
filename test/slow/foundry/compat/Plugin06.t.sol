// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {EncryptedInput, Utils} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {PermitPlugin} from "./PermitPlugin.sol";

contract Plugin06Test is PermitPlugin {
    function testMakesAHashAndAProofOfEveryType() public {
        assertEq(_fromProof(abi.encodeCall(alice.createInEbool_asHashPlusProof, true), Utils.EBOOL_TFHE), 1);
        assertEq(_fromProof(abi.encodeCall(alice.createInEuint8_asHashPlusProof, 8), Utils.EUINT8_TFHE), 8);
        assertEq(_fromProof(abi.encodeCall(alice.createInEuint16_asHashPlusProof, 16), Utils.EUINT16_TFHE), 16);
        assertEq(_fromProof(abi.encodeCall(alice.createInEuint32_asHashPlusProof, 32), Utils.EUINT32_TFHE), 32);
        assertEq(_fromProof(abi.encodeCall(alice.createInEuint64_asHashPlusProof, 64), Utils.EUINT64_TFHE), 64);
        assertEq(_fromProof(abi.encodeCall(alice.createInEuint128_asHashPlusProof, 128), Utils.EUINT128_TFHE), 128);
        assertEq(
            _fromProof(abi.encodeCall(alice.createInEaddress_asHashPlusProof, address(7)), Utils.EADDRESS_TFHE),
            7
        );
    }

    /// @dev Verifies what the call gives, as `FHE.asEuint32(hash, proof)` of 0.1.4 does.
    function _fromProof(bytes memory call, uint8 utype) private returns (uint256) {
        (bool succeeded, bytes memory answer) = address(alice).call(call);
        assertTrue(succeeded);
        (uint256 hash, bytes memory proof) = abi.decode(answer, (uint256, bytes));
        return _verified(abi.encode(EncryptedInput(hash, 0, utype, proof)), utype);
    }
}
