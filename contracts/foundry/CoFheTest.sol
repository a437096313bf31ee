// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Permission} from "../lib/Permission.sol";
import {CoFheAssertions} from "./CoFheAssertions.sol";
import {CoFheInputs} from "./CoFheInputs.sol";
import {CoFhePermits} from "./CoFhePermits.sol";

/// @notice Inherit it in a Foundry test, beside forge-std's `Test` or without it, and the CoFHE mocks are in place.
/// It needs `isolate = true` in foundry.toml.
///
/// ```solidity
/// vm.prank(alice);
/// counter.reset(createInEuint32(5, alice));
/// assertHashValue(counter.count(), 5);
/// ```
// solhint-disable-next-line no-empty-blocks
abstract contract CoFheTest is CoFheInputs, CoFheAssertions, CoFhePermits {}
