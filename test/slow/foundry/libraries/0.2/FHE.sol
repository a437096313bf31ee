// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The test library for today's protocol, with the declarations of 0.2 that it has no use for.
import {FunctionId, Utils} from "published/ICofhe.sol";
import "today/FHE.sol";

type externalEuint8 is bytes32;
type externalEuint16 is bytes32;
type externalEuint128 is bytes32;
