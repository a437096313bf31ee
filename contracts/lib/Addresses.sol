// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

address constant TASK_MANAGER = 0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9;
address constant ZK_VERIFIER = address(0x5001);
address constant QUERY_DECRYPTER = address(0x5002);
address constant ACL_ADDRESS = address(0x5004);
