// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// Brings the low byte of a secret onto the chain, in each way that there is.
contract ByteTeller {
    euint32 public secret;
    euint8 public low;
    uint8 public told;

    function keep(InEuint32 calldata input) external {
        secret = FHE.asEuint32(input);
        low = FHE.asEuint8(secret);
        FHE.allowThis(low);
        FHE.allowSender(low);
    }

    function publish(uint8 value, bytes calldata signature) external {
        FHE.publishDecryptResult(low, value, signature);
    }

    function verify(uint8 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResult(low, value, signature));
        told = value;
    }

    function verifyInParts(uint8 value, bytes32 r, bytes32 s, uint8 v) external {
        require(FHE.verifyDecryptResult(low, value, abi.encodePacked(r, s, v)));
        told = value;
    }

    /// @param packed The value, and then the signature.
    function verifyPacked(bytes calldata packed) external {
        require(FHE.verifyDecryptResult(low, uint8(packed[0]), packed[1:]));
        told = uint8(packed[0]);
    }

    /// Its events are about another value, and are the same whether it verifies or not.
    function countAndVerify(bool wanted, uint8 value, bytes calldata signature) external {
        FHE.not(FHE.asEuint8(1));
        if (wanted) require(FHE.verifyDecryptResult(low, value, signature));
    }

    function verifyAndFail(uint8 value, bytes calldata signature) external {
        told = value;
        require(!FHE.verifyDecryptResult(low, value, signature));
    }

    /// FHE.decrypt of cofhe-contracts 0.0.13.
    function request() external {
        (bool ok, ) = TASK_MANAGER_ADDRESS.call(
            abi.encodeWithSignature("createDecryptTask(uint256,address)", low, msg.sender)
        );
        require(ok);
    }
}
