// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACPShareRegistry} from "@cofhe/mock-contracts/contracts/ACPShareRegistry.sol";
import {ACP} from "@cofhe/mock-contracts/contracts/Permissioned.sol";
import {AcpPlugin} from "./AcpPlugin.sol";

contract Plugin07Test is AcpPlugin {
    function testPostsAWholeShare() public {
        ACP memory acp = alice.ACP_createShared(vm.addr(2));
        vm.prank(vm.addr(1));
        bytes32 id = acpShareRegistry.share(acp);
        assertEq(abi.encode(acpShareRegistry.getShare(id)), abi.encode(acp));
        ACP[] memory inbox = ACPShareRegistry(mockAcl.shareRegistry()).sharesFor(vm.addr(2));
        assertEq(abi.encode(inbox[0]), abi.encode(acp));
    }
}
