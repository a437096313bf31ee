// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {AclDomain} from "../../lib/AclDomain.sol";
import {Permission} from "../../lib/Permission.sol";

/// @notice What all of Fhenix's releases put in a permit, and sign it under.
library FhenixDefaults {
    uint64 internal constant EXPIRATION = 1e12;

    function digest(bytes32 structHash) internal view returns (bytes32) {
        return AclDomain.digest(AclDomain.VERSION, structHash);
    }

    /// @notice Unsigned, and without a sealing key.
    function permit(address issuer, address recipient) internal pure returns (Permission memory permission) {
        (permission.issuer, permission.recipient, permission.expiration) = (issuer, recipient, EXPIRATION);
    }
}
