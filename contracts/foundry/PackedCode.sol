// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// @notice Unpacks the mocks' bytecode, which scripts/build/pack-code.js has packed.
/// @dev Written out, it is twice as long, and a test takes a fifth longer to compile via IR. A byte below 128 is
/// followed by that many bytes and one more. Any other stands for earlier output: its low bits and 4 are the length,
/// and the next two bytes are how far back that starts.
library PackedCode {
    function unpack(bytes memory packed, uint256 size) internal pure returns (bytes memory code) {
        // Whole words are copied, so the last may overshoot.
        code = new bytes(size + 32);
        assembly ("memory-safe") {
            let to := add(code, 32)
            let end := add(add(packed, 32), mload(packed))
            for {
                let at := add(packed, 32)
            } lt(at, end) {} {
                let token := byte(0, mload(at))
                let from := add(at, 1)
                let length := add(token, 1)
                at := add(from, length)
                if gt(token, 127) {
                    at := add(from, 2)
                    from := sub(to, shr(240, mload(from)))
                    length := sub(token, 124)
                }
                for {
                    let done := 0
                } lt(done, length) {
                    done := add(done, 32)
                } {
                    mstore(add(to, done), mload(add(from, done)))
                }
                to := add(to, length)
            }
            mstore(code, size)
        }
    }

    function slice(bytes memory code, uint256 start, uint256 length) internal pure returns (bytes memory part) {
        part = new bytes(length);
        for (uint256 done = 0; done < length; done += 32) {
            assembly ("memory-safe") {
                mstore(add(add(part, 32), done), mload(add(add(code, 32), add(start, done))))
            }
        }
    }
}
