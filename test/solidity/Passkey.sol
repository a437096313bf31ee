// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";

/// Uses no FHE. OpenZeppelin tries the precompile at 0x100, and falls back on Solidity.
contract Passkey {
    function verify(bytes32 digest, bytes32 r, bytes32 s, bytes32 x, bytes32 y) external view returns (bool) {
        return P256.verify(digest, r, s, x, y);
    }
}
