// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Grants} from "../lib/Grants.sol";
import {Handle} from "../lib/Handle.sol";

/// @notice Answers for many handles and accounts in one call who may read what.
/// @dev It is never installed. The plugin puts it at the task manager's address with an eth_call state override.
contract ReaderSurvey {
    /// @param accounts At most 255.
    /// @return masks One for each handle: bit 0 is set if it is public, and bit i + 1 if account i was granted it.
    function survey(
        Handle[] calldata handles,
        address[] memory accounts
    ) external view returns (uint256[] memory masks) {
        masks = new uint256[](handles.length);
        for (uint256 i = 0; i < handles.length; ++i) {
            masks[i] = (Grants.persistedAmong(handles[i], accounts) << 1) | (Grants.isGlobal(handles[i]) ? 1 : 0);
        }
    }
}
