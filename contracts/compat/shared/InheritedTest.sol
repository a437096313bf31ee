// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {CoFheAssertions} from "../../foundry/CoFheAssertions.sol";
import {CoFheInputs} from "../../foundry/CoFheInputs.sol";
import {CoFhePermitCalls} from "../../foundry/CoFhePermitCalls.sol";
import {CoFheSigning} from "../../foundry/lib/CoFheSigning.sol";
import {Permission} from "../../lib/Permission.sol";
import {EtchingTest} from "./EtchingTest.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";

/// @notice The helpers of the `CoFheTest`s that a test can only inherit.
/// @dev They are internal, so each test contract compiles only those that it uses. `EtchingTest` comes first:
/// `CoFheMocks` then finds the mocks in place, and does not insist on `isolate`.
abstract contract InheritedTest is EtchingTest, CoFheInputs, CoFheAssertions, CoFhePermitCalls {
    function permissionHashTypedDataV4(bytes32 structHash) internal view returns (bytes32) {
        return FhenixDefaults.digest(structHash);
    }

    function createBasePermission() internal pure returns (Permission memory) {
        return FhenixDefaults.permit(address(0), address(0));
    }

    function createPermissionSelf(address issuer) internal pure returns (Permission memory) {
        return FhenixDefaults.permit(issuer, address(0));
    }

    function createPermissionShared(address issuer, address recipient) internal pure returns (Permission memory) {
        return FhenixDefaults.permit(issuer, recipient);
    }

    function signPermission(bytes32 digest, uint256 key) internal pure returns (bytes memory) {
        return CoFheSigning.sign(key, digest);
    }
}
