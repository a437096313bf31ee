// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP} from "../lib/ACP.sol";
import {Permission} from "../lib/Permission.sol";
import {CoFheAcps} from "./CoFheAcps.sol";
import {CoFheAssertions} from "./CoFheAssertions.sol";
import {CoFheExternalInputs} from "./CoFheExternalInputs.sol";
import {CoFheHandles} from "./CoFheHandles.sol";

/// @notice Inherit it in a Foundry test, beside forge-std's `Test` or without it, and the CoFHE mocks are in place.
/// It compiles on every release of cofhe-contracts, and needs `isolate = true` in foundry.toml.
///
/// ```solidity
/// (bytes32 five, bytes memory proof) = createExternalEuint32(5, alice, address(counter));
/// vm.prank(alice);
/// counter.reset(externalEuint32.wrap(five), proof);
/// assertHashValue(counter.count(), 5);
/// ```
// solhint-disable-next-line no-empty-blocks
abstract contract CoFheTestBase is CoFheExternalInputs, CoFheAssertions, CoFheHandles, CoFheAcps {}
