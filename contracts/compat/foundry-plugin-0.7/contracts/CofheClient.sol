// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The client did not change in 1.0.
import "../../foundry-plugin-1.0/contracts/CofheClient.sol";
