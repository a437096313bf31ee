// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "./lib/Addresses.sol";
import {LengthMismatch} from "./lib/Errors.sol";
import {InputHandles} from "./lib/InputHandles.sol";
import {MockControls} from "./MockControls.sol";

/// @notice Where cofhejs and the CoFHE SDK register their inputs in mock mode, in place of a proof.
/// @dev It keeps no state, so its copies at the two clients' addresses are interchangeable.
contract MockZkVerifier {
    function insertPackedCtHashes(uint256[] calldata ctHashes, uint256[] calldata values) external {
        if (ctHashes.length != values.length) revert LengthMismatch();
        for (uint256 i = 0; i < ctHashes.length; ++i) insertCtHash(ctHashes[i], values[i]);
    }

    function zkVerifyCalcCtHashesPacked(
        uint256[] calldata values,
        uint8[] calldata utypes,
        address user,
        uint8 securityZone,
        uint256 /* chainId */
    ) external view returns (uint256[] memory ctHashes) {
        if (values.length != utypes.length) revert LengthMismatch();
        ctHashes = new uint256[](values.length);
        for (uint256 i = 0; i < values.length; ++i) ctHashes[i] = _handle(values[i], utypes[i], user, securityZone, i);
    }

    function zkVerifyCalcCtHash(
        uint256 value,
        uint8 utype,
        address user,
        uint8 securityZone,
        uint256 /* chainId */
    ) external view returns (uint256) {
        return _handle(value, utype, user, securityZone, 0);
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function insertCtHash(uint256 ctHash, uint256 value) public {
        MockControls(TASK_MANAGER).MOCK_setInEuintKey(ctHash, value);
    }

    /// @dev Registering an input takes a block, so the block number keeps equal values apart.
    function _handle(
        uint256 value,
        uint8 utype,
        address user,
        uint8 zone,
        uint256 index
    ) private view returns (uint256) {
        return InputHandles.create(keccak256(abi.encode(value, user, index, block.number)), user, utype, zone).raw();
    }
}
