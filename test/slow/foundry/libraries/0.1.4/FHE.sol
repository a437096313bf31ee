// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The published 0.1.3, with the types that 0.1.4 adds.
import "published/FHE.sol";

type externalEbool is bytes32;
type externalEuint8 is bytes32;
type externalEuint16 is bytes32;
type externalEuint32 is bytes32;
type externalEuint64 is bytes32;
type externalEuint128 is bytes32;
type externalEaddress is bytes32;
