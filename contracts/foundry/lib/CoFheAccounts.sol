// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The well-known development keys that the mocks trust.
uint256 constant INPUT_SIGNER_KEY = 0x6c8d7f768a6bb4aafe85e8a2f5a9680355239c7e14646ed62b044e39de154512;
uint256 constant RESULT_SIGNER_KEY = 0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d;
address constant INPUT_SIGNER = 0x6E12D8C87503D4287c294f2Fdef96ACd9DFf6bd2;
address constant RESULT_SIGNER = 0x70997970C51812dc3A010C7d01b50e0d17dc79C8;

// Where the mock task manager's code stands, behind `TaskManagerProxy`.
address constant TASK_MANAGER_CODE = address(uint160(uint256(keccak256("hardhat-cofhe.TaskManagerCode"))));

// It has code while a test runs on no fork. It is not persistent, so selecting a fork takes the code away.
address constant NO_FORK_MARK = address(uint160(uint256(keccak256("hardhat-cofhe.NoForkMark"))));

/// @notice The slot of the task manager that is set if this contract is a test, or the handler of one.
function testFlagSlot(address account) pure returns (bytes32) {
    return keccak256(abi.encode(account, keccak256("hardhat-cofhe.Tests")));
}
