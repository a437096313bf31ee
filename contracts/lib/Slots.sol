// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// On a fork, the real task manager's storage is at the same address, so the mock's is namespaced (ERC-7201).
// The namespaces are "hardhat-cofhe.Settings", "hardhat-cofhe.Plaintexts" and so on.
bytes32 constant SETTINGS_SLOT = 0xd842b8a16155012506f237f98ccf6e5e360bcc35f6520104a96c1411a48e5e00;
bytes32 constant PLAINTEXTS_SLOT = 0x5a5bba3162d5333e17ab596407f41b7dbbc6d413f79d8f4be9a75c89e2da4200;
bytes32 constant GRANTS_SLOT = 0x7fd7c213a500580b868d95a22537b867b440f6a9585e86a38378ccf3a22e9900;
bytes32 constant DECRYPTIONS_SLOT = 0xffc5e00a97cd3cc2875e1e84fae4bc3def478bfe757cc82fc6e6c91afca6aa00;
bytes32 constant NETWORK_GAS_SLOT = 0xe37c7ef5ababad144e54187cc5483ae507a78df8c63f5e6d9728139a166e8e00;
bytes32 constant ACCESS_LIST_SLOT = 0x55b3872b9514104f321235b32d766135f75dc1f9d3bb572450e2a0250cfc1a00;
bytes32 constant ACL_SETTINGS_SLOT = 0x920331113c3d1d2170ea506547576775bbc8e507772b49f4005b3bcac7120c00;
bytes32 constant ADDRESS_BOOK_SLOT = 0xaca064d705d3285de4f8c94959b5d766ad827fa890ccfdc3f68964eb7641e000;
bytes32 constant REVOKER_SLOT = 0x15ba148a853f6a47b2dc5807350db70f1eb10ec11b0c0906559d7f38e577e400;
