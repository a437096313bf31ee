// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

address constant TASK_MANAGER = 0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9;
address constant ZK_VERIFIER = address(0x5001);
address constant QUERY_DECRYPTER = address(0x5002);
address constant ACL_ADDRESS = address(0x5004);
address constant REVOKER = address(0x5005);
address constant SHARE_REGISTRY_0_7 = address(0x5006);
address constant SHARE_REGISTRY_1_0 = address(0x5007);
address constant ADDRESS_BOOK = 0xC0F4e00E531a2B086492Ae3DCC1515038307196b;

// Under Foundry, the contract that stands for the forked chain's own.
address constant FORK_SCOUT = address(0x5009);

// On a fork, where the installer moves the code that stood at the task manager's address.
address constant DISPLACED_CODE = address(0x5008);
