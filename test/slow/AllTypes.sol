// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// Computes once on each type: not, plus one, or a select.
contract AllTypes {
    struct Inputs {
        InEbool a;
        InEuint8 b;
        InEuint16 c;
        InEuint32 d;
        InEuint64 e;
        InEuint128 f;
        InEaddress g;
    }

    bytes32[] public results;

    function take(Inputs calldata inputs) external {
        ebool flag = FHE.asEbool(inputs.a);
        _keep(ebool.unwrap(FHE.not(flag)));
        _keep(euint8.unwrap(FHE.add(FHE.asEuint8(inputs.b), FHE.asEuint8(1))));
        _keep(euint16.unwrap(FHE.add(FHE.asEuint16(inputs.c), FHE.asEuint16(1))));
        _keep(euint32.unwrap(FHE.add(FHE.asEuint32(inputs.d), FHE.asEuint32(1))));
        _keep(euint64.unwrap(FHE.add(FHE.asEuint64(inputs.e), FHE.asEuint64(1))));
        _keep(euint128.unwrap(FHE.add(FHE.asEuint128(inputs.f), FHE.asEuint128(1))));
        _keep(eaddress.unwrap(FHE.select(flag, FHE.asEaddress(inputs.g), FHE.asEaddress(msg.sender))));
    }

    function open(uint256 index) external {
        ITaskManager(TASK_MANAGER_ADDRESS).allowGlobal(uint256(results[index]));
    }

    function _keep(bytes32 handle) private {
        results.push(handle);
        ITaskManager(TASK_MANAGER_ADDRESS).allow(uint256(handle), address(this));
        ITaskManager(TASK_MANAGER_ADDRESS).allow(uint256(handle), msg.sender);
    }
}
