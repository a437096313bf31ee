// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE} from "@fhenixprotocol/cofhe-contracts/FHE.sol";

abstract contract Keeper {
    euint32 private kept;

    function _keep(uint32 value) internal {
        kept = FHE.asEuint32(value);
    }

    function _neverCalled() internal {
        kept = FHE.asEuint32(0);
    }
}
