// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// @notice The cheatcodes that CoFheTest uses, declared here so that it needs no forge-std and clashes with none.
interface ICoFheVm {
    struct Log {
        bytes32[] topics;
        bytes data;
        address emitter;
    }

    function etch(address target, bytes calldata code) external;
    function store(address target, bytes32 slot, bytes32 value) external;
    function prank(address sender) external;
    function stopPrank() external;
    function warp(uint256 timestamp) external;
    function roll(uint256 number) external;
    function chainId(uint256 id) external;
    function deal(address account, uint256 balance) external;
    function setNonceUnsafe(address account, uint64 nonce) external;
    function recordLogs() external;
    function getRecordedLogs() external returns (Log[] memory);
    function makePersistent(address account) external;
    function allowCheatcodes(address account) external;
    function label(address account, string calldata name) external;
    function readCallers() external view returns (uint8 mode, address sender, address origin);
    function activeFork() external view returns (uint256);
    function rpc(string calldata method, string calldata params) external view returns (bytes memory);
    function load(address target, bytes32 slot) external view returns (bytes32);
    function getBlockTimestamp() external view returns (uint256);
    function sign(uint256 privateKey, bytes32 digest) external pure returns (uint8 v, bytes32 r, bytes32 s);
    function assertTrue(bool condition, string calldata error) external pure;
    function toString(uint256 value) external pure returns (string memory);
    function toString(address value) external pure returns (string memory);
    function toString(bytes calldata value) external pure returns (string memory);
    function toString(bytes32 value) external pure returns (string memory);
}

ICoFheVm constant COFHE_VM = ICoFheVm(address(uint160(uint256(keccak256("hevm cheat code")))));
