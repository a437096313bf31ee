// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// What a made-up call cannot get past, and what it can.
contract Obstacles {
    error Locked();

    euint32 private value;
    uint32 private shown;

    function spin() external {
        while (gasleft() > 0) shown = shown;
        _set();
    }

    function raise() external {
        (bool ok, ) = address(5).staticcall(abi.encode(1, 1, 1, bytes3(0x020305)));
        require(ok);
        _set();
    }

    function unlock(bytes32 password) external {
        if (keccak256(abi.encode(password)) != bytes32(uint256(1))) revert Locked();
        _set();
    }

    function pair(uint8[] calldata parts, uint256 code) external {
        require(parts.length == 5 && code == 31_415_926);
        _set();
    }

    /// It needs someone to have published the result.
    function read() external {
        shown = FHE.getDecryptResult(value);
        FHE.allowSender(value);
    }

    function _set() private {
        FHE.allowPublic(value = FHE.asEuint32(7));
    }
}

/// Its FHE is behind more steps than one call's needs are followed, and is for one sender.
contract Stages {
    address[] private members;
    uint256 private stage;

    function join() external {
        require(stage++ == 0);
        members.push(msg.sender);
    }

    function open() external {
        require(stage++ == 1);
    }

    function lock() external {
        require(stage++ == 2);
    }

    function count() external {
        require(stage++ == 3);
    }

    function audit() external {
        require(stage++ == 4);
    }

    function settle() external {
        require(stage++ == 5);
    }

    function close() external {
        require(stage++ == 6);
    }

    function collect() external {
        require(stage++ == 7);
        if (members[0] == msg.sender) FHE.allowSender(FHE.asEuint32(1));
    }
}
