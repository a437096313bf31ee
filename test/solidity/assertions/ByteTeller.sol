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

    /// FHE.decrypt of cofhe-contracts 0.0.13.
    function request() external {
        (bool ok, ) = TASK_MANAGER_ADDRESS.call(
            abi.encodeWithSignature("createDecryptTask(uint256,address)", low, msg.sender)
        );
        require(ok);
    }
}
