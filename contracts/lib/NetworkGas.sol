// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {NETWORK_GAS_SLOT} from "./Slots.sol";

/// @notice Raises the gas of a call to what the network's contracts spend on it.
/// @dev The figures are fitted to test/network-vectors.json; docs/performance.md compares the two.
library NetworkGas {
    /// @dev How far into the network a call reaches. Each contract on the way costs extra on its first use
    /// in a transaction.
    enum Reach {
        TaskManager,
        Acl,
        AclAndConfig,
        Results
    }

    // The prices of whole calls.
    uint256 internal constant RANDOM = 22_000;
    uint256 internal constant VERIFY_INPUT = 13_400;
    uint256 internal constant REQUEST_DECRYPTION = 24_000;
    uint256 internal constant CHECK_RESULT = 5_300;
    uint256 internal constant REFUSE_RESULT = 1_600;
    uint256 internal constant READ_WARM_GRANT = 2_700;

    /// @dev One byte a function id, in units of 128 gas: the dearest recording of each, less the cost of the call.
    bytes32 private constant OPERATION_PRICES = hex"0000a700ca0000bdbfbebfc1a6c4c5c6c7c8c7c7c9cbcecfc7cab700d4d5bf";

    // What the network spends beyond the mock, where both use storage alike.
    uint256 internal constant GRANT = 2_500;
    uint256 internal constant READ_GRANT = 2_350;
    uint256 internal constant READ_RESULT = 1_750;
    uint256 internal constant PUBLISH_RESULT = 2_250;

    /// @dev The network's ACL reads two cold slots for a handle that this transaction has not made before.
    uint256 internal constant REPEAT_DISCOUNT = 4_000;

    /// @dev Beyond this, two of Newton's steps from a linear guess no longer find the square root.
    uint256 private constant QUICK_ROOT_LIMIT = 60_000;

    /// @dev The least that burning costs, so a smaller gap is left open.
    uint256 private constant LEAST_BURN = 200;

    function ofOperation(uint256 op) internal pure returns (uint256) {
        return uint256(uint8(OPERATION_PRICES[op])) << 7;
    }

    /// @notice Burns what is left of `price` since `start`, a reading of gasleft(). Call it once, last.
    function topUp(uint256 start, uint256 price, Reach reach) internal view {
        // Amounts of gas cannot overflow, gas only falls, and the last subtraction is guarded.
        unchecked {
            if (_isFirstUse(reach)) price += _coldCost(reach);
            uint256 used = start - gasleft() + LEAST_BURN;
            if (used < price) _burn(price - used);
        }
    }

    /// @notice Burns `amount` on top of what the call has cost. Call it once, last.
    function surcharge(uint256 amount, Reach reach) internal view {
        topUp(gasleft(), amount, reach);
    }

    function _coldCost(Reach reach) private view returns (uint256) {
        if (reach == Reach.TaskManager) return 4_500;
        Reach before = reach == Reach.AclAndConfig ? Reach.Acl : Reach.TaskManager;
        return (reach == Reach.AclAndConfig ? 4_000 : 9_000) + (_isFirstUse(before) ? _coldCost(before) : 0);
    }

    /// @dev Each `Reach` has an empty slot as its marker.
    /// The EVM remembers which slots are warm, in a view too, and forgets on a revert, as for the network.
    function _isFirstUse(Reach reach) private view returns (bool first) {
        assembly ("memory-safe") {
            let before := gas()
            // Using the value keeps the optimizer from dropping the read.
            if sload(add(NETWORK_GAS_SLOT, reach)) {
                invalid()
            }
            first := gt(sub(before, gas()), 1000)
        }
    }

    /// @dev A loop would cost the simulator as much time as real work. Growing memory to w words costs
    /// 3w + w²/512 gas in a single step, so this solves for w.
    function _burn(uint256 amount) private pure {
        // An amount of gas is far below 2**64.
        unchecked {
            uint256 square = 512 * amount + 768 * 768;
            uint256 root = 768 + amount / 8;
            if (amount > QUICK_ROOT_LIMIT) root = Math.sqrt(square);
            assembly ("memory-safe") {
                root := shr(1, add(root, div(square, root)))
                root := shr(1, add(root, div(square, root)))
                // Hashing one byte there grows the memory, and using the hash keeps it from being optimised away.
                if iszero(keccak256(shl(5, sub(root, 768)), 1)) {
                    invalid()
                }
            }
        }
    }
}
