// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {FHE} from "./FHE.sol";

/// Keeps the task manager's access list, as a factory does for the contracts that it makes.
contract ListKeeper {
    function add(address[] calldata accounts) external {
        FHE.addToAccessList(accounts);
    }

    function remove(address[] calldata accounts) external {
        FHE.removeFromAccessList(accounts);
    }

    function compute() external {
        FHE.asEuint32(7);
    }
}
