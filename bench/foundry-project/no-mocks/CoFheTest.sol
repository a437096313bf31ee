// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, euint64, InEuint32} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";

/* solhint-disable no-empty-blocks */

interface IAcl {
    function isAllowed(uint256 handle, address account) external view returns (bool);
}

/// The least with which the tests compile, which is what forge-std, FHE.sol and the project cost. The tests fail.
abstract contract CoFheTest is Test {
    IAcl internal acl;

    function createInEuint32(uint32, address) internal returns (InEuint32 memory) {}

    function assertHashValue(euint32, uint32) internal {}

    function assertHashValue(euint64, uint64) internal {}
}
