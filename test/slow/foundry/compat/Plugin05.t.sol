// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {PermitPlugin} from "./PermitPlugin.sol";

// solhint-disable-next-line no-empty-blocks
contract Plugin05Test is PermitPlugin {}
