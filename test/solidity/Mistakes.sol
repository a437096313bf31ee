// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable no-console */

import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {console} from "hardhat/console.sol";

contract Receiver {
    euint32 public kept;

    function use(euint32 value) external {
        FHE.not(value);
    }

    function keep(euint32 value) external {
        kept = value;
    }

    function useKept() external {
        FHE.not(kept);
    }

    function verify(InEuint32 calldata input) external {
        FHE.asEuint32(input);
    }
}

contract BadStart {
    euint32 private _unset;

    constructor() {
        FHE.allowThis(_unset);
    }
}

/// Each function makes one mistake that people make.
contract Mistakes {
    euint32 public stored;

    error InvalidSigner(address signer, address expectedSigner);
    error ACLNotAllowed(uint256 handle, address account);

    function passFresh(Receiver receiver) external {
        receiver.use(FHE.asEuint32(7));
    }

    function store(uint32 value) external {
        stored = FHE.asEuint32(value);
        FHE.allowThis(stored);
    }

    function storeInput(InEuint32 calldata input) external {
        stored = FHE.asEuint32(input);
    }

    function passStored(Receiver receiver) external {
        receiver.use(stored);
    }

    function lend(Receiver receiver) external {
        FHE.allowTransient(stored = FHE.asEuint32(8), address(receiver));
        receiver.keep(stored);
    }

    function grantStored() external {
        console.log("granting");
        FHE.allowSender(stored);
    }

    function forward(Receiver receiver, InEuint32 calldata input) external {
        receiver.verify(input);
    }

    function overflow() external {
        FHE.asEuint8(300);
    }

    function requestDecryption() external {
        ITaskManager(TASK_MANAGER_ADDRESS).createDecryptTask(uint256(euint32.unwrap(stored)), msg.sender);
    }

    function readDecryption() external view returns (uint32) {
        return FHE.getDecryptResult(stored);
    }

    function failWithOwnErrors(bool signer) external view {
        if (signer) revert InvalidSigner(msg.sender, address(this));
        revert ACLNotAllowed(1, msg.sender);
    }
}
