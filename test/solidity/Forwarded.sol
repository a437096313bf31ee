// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// Relays a call, and like OpenZeppelin's ERC2771Forwarder hides why one has failed.
contract Forwarder {
    error FailedCall();

    function execute(address to, bytes calldata data) external {
        (bool succeeded, ) = to.call(data);
        if (!succeeded) revert FailedCall();
    }
}

/// Grants to msg.sender, which behind a forwarder is not the user.
contract Mailbox {
    euint32 public kept;

    function keepInput(InEuint32 calldata input) external {
        kept = FHE.asEuint32(input);
        FHE.allowSender(kept); // keepInput
    }

    function keepPlain(uint32 value) external {
        kept = FHE.asEuint32(value);
        FHE.allowSender(kept); // keepPlain
    }

    function keepForLater(uint32 value) external {
        kept = FHE.asEuint32(value);
        FHE.allowThis(kept);
    }

    function claim() external {
        FHE.allowSender(kept); // claim
    }

    function double() external {
        kept = FHE.add(kept, kept);
    }
}
