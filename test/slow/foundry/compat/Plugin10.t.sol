// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACPShareRegistry} from "@cofhe/mock-contracts/contracts/ACPShareRegistry.sol";
import {ACP} from "@cofhe/mock-contracts/contracts/Permissioned.sol";
import {AcpPlugin} from "./AcpPlugin.sol";

contract Plugin10Test is AcpPlugin {
    function testPostsAShareWithMetadata() public {
        assertEq(mockAcl.shareRegistry(), address(acpShareRegistry));
        ACP memory acp = alice.ACP_createShared(vm.addr(2));
        vm.prank(vm.addr(1));
        acpShareRegistry.share(acp, "");
        (, ACPShareRegistry.ShareHeader[] memory headers) = acpShareRegistry.sharesFor(vm.addr(2));
        assertEq(headers[0].issuer, vm.addr(1));
    }
}
