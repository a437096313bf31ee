// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ZK_VERIFIER} from "../lib/Addresses.sol";
import {MockZkVerifier} from "./MockZkVerifier.sol";

/// @notice Stands at 0x100, where cofhejs looks for the verifier, and passes its calls on.
/// @dev Other contracts try that address for the P-256 precompile, which a chain before Osaka lacks. To them this
/// answers as an empty account does: it succeeds, and gives nothing.
contract CofhejsVerifier {
    receive() external payable {}

    // solhint-disable-next-line no-complex-fallback
    fallback(bytes calldata input) external payable returns (bytes memory output) {
        // The precompile's input is 160 bytes, and may start with anything. ABI-encoded calldata is 4 and whole words.
        if (input.length % 32 != 4 || !_isVerifiers(msg.sig)) return "";
        bool succeeded;
        // solhint-disable-next-line avoid-low-level-calls
        (succeeded, output) = ZK_VERIFIER.call(input);
        if (succeeded) return output;
        assembly ("memory-safe") {
            revert(add(output, 0x20), mload(output))
        }
    }

    function _isVerifiers(bytes4 selector) private pure returns (bool) {
        return
            selector == MockZkVerifier.exists.selector ||
            selector == MockZkVerifier.insertCtHash.selector ||
            selector == MockZkVerifier.insertPackedCtHashes.selector ||
            selector == MockZkVerifier.zkVerifyCalcCtHash.selector ||
            selector == MockZkVerifier.zkVerifyCalcCtHashesPacked.selector;
    }
}
