// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// @notice A contract through which an issuer can withdraw permits: an ACP's revoker, or an older permit's validator.
interface IPermitValidator {
    function disabled(address issuer, uint256 id) external view returns (bool);
}

library Revocation {
    /// @dev The contract is asked only when both it and the id are set. Its revert is passed on.
    function isRevoked(address revoker, address issuer, uint256 id) internal view returns (bool) {
        return id != 0 && revoker != address(0) && IPermitValidator(revoker).disabled(issuer, id);
    }

    /// @notice As `isRevoked`, but a contract that reverts counts as having revoked.
    function mayBeRevoked(address revoker, address issuer, uint256 id) internal view returns (bool) {
        if (id == 0 || revoker == address(0)) return false;
        try IPermitValidator(revoker).disabled(issuer, id) returns (bool disabled) {
            return disabled;
        } catch {
            return true;
        }
    }
}
