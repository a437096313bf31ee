// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {TASK_MANAGER} from "../lib/Addresses.sol";
import {LengthMismatch} from "../lib/Errors.sol";
import {InputHandles} from "../lib/InputHandles.sol";
import {MockControls} from "./task-manager/MockControls.sol";

/// @notice Where cofhejs and the CoFHE SDK register their inputs in mock mode, in place of a proof.
/// @dev It does not look at its caller, so `CofhejsVerifier` can pass calls on to it.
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
        bytes32 batch = _batchOf(abi.encode(values, utypes), user);
        for (uint256 i = 0; i < values.length; ++i) {
            uint256 head = InputHandles.headOf(batch, i, values.length);
            ctHashes[i] = InputHandles.create(head, user, utypes[i], securityZone).raw();
        }
    }

    function zkVerifyCalcCtHash(
        uint256 value,
        uint8 utype,
        address user,
        uint8 securityZone,
        uint256 /* chainId */
    ) external view returns (uint256) {
        uint256 head = InputHandles.headOf(_batchOf(abi.encode(value, utype), user), 0, 1);
        return InputHandles.create(head, user, utype, securityZone).raw();
    }

    function exists() external pure returns (bool) {
        return true;
    }

    function insertCtHash(uint256 ctHash, uint256 value) public {
        MockControls(TASK_MANAGER).MOCK_setInEuintKey(ctHash, value);
    }

    /// @dev Registering an input takes a block, so the block number keeps equal values apart.
    function _batchOf(bytes memory items, address user) private view returns (bytes32) {
        return keccak256(abi.encode(items, user, block.number));
    }
}
