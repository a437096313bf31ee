// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Permission} from "../lib/Permission.sol";
import {CoFheAssertions} from "./CoFheAssertions.sol";
import {CoFheInputs} from "./CoFheInputs.sol";
import {CoFhePermits} from "./CoFhePermits.sol";
import {CoFheTestBase} from "./CoFheTestBase.sol";

/// @notice `CoFheTestBase` with the `InE…` inputs of cofhe-contracts 0.1 and earlier, which later releases lack.
///
/// ```solidity
/// vm.prank(alice);
/// counter.reset(createInEuint32(5, alice));
/// assertHashValue(counter.count(), 5);
/// ```
// solhint-disable-next-line no-empty-blocks
abstract contract CoFheTest is CoFheInputs, CoFheTestBase {}
