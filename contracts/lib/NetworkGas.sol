// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {NETWORK_GAS_SLOT} from "./Slots.sol";

/// @notice Raises the gas of a call to what the network's contracts spend on it.
/// @dev The figures are fitted to the recordings in test/; docs/performance.md compares the two.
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
    uint256 internal constant RANDOM = 17_700;
    uint256 internal constant VERIFY_INPUT = 13_400;
    uint256 internal constant VERIFY_BATCH = 9_100;
    uint256 internal constant BATCH_INPUT = 4_950;
    uint256 internal constant REFUSE_ZONE = 4_400;
    uint256 internal constant REFUSE_SIGNATURE = 6_900;
    uint256 internal constant REFUSE_SIGNER = 10_900;
    uint256 internal constant REFUSED_INPUT = 1_700;
    uint256 internal constant REQUEST_DECRYPTION = 24_000;
    uint256 internal constant CHECK_RESULT = 5_450;
    uint256 internal constant REFUSE_RESULT = 1_750;
    uint256 internal constant READ_WARM_GRANT = 2_700;

    /// @dev One byte a function id, in units of 128 gas: the dearest recording of each, less the cost of the call
    /// and of admitting it.
    bytes32 private constant OPERATION_PRICES = 0x0000a300c60000b9bbbabbbda2c0c1c2c3c4c3c3c5c7cacbc3c6b500d0d1bb00;

    // What the network spends beyond the mock, where both use storage alike.
    uint256 internal constant GRANT = 2_550;
    uint256 internal constant SHARE = 3_200;
    uint256 internal constant RECEIVE = 3_700;
    uint256 internal constant CHECK_PERMIT = 2_400;
    uint256 internal constant REFUSE_UNLISTED = 900;
    uint256 internal constant READ_ACCESS_LIST = 2_600;
    uint256 internal constant READ_GRANT = 2_350;
    uint256 internal constant READ_RESULT = 2_150;
    uint256 internal constant PUBLISH_RESULT = 2_250;

    uint256 private constant COLD_TASK_MANAGER = 4_500;
    uint256 private constant COLD_ACL_OR_RESULTS = 9_000;
    uint256 private constant COLD_CONFIG = 4_000;

    /// @dev The network's ACL reads two cold slots for a handle that this transaction has not made before.
    uint256 internal constant REPEAT_DISCOUNT = 4_000;

    /// @dev Beyond this, two of Newton's steps from a linear guess no longer find the square root.
    uint256 private constant QUICK_ROOT_LIMIT = 60_000;

    /// @dev The least that burning costs, so a smaller gap is left open.
    uint256 private constant LEAST_BURN = 200;

    /// @dev What `surcharge` spends by itself, on any use but the first.
    uint256 private constant WARM_SURCHARGE = 300;

    function ofOperation(uint256 op) internal pure returns (uint256 price) {
        // Indexing would check the bounds.
        assembly ("memory-safe") {
            price := shl(7, byte(op, OPERATION_PRICES))
        }
    }

    /// @notice Burns what is left of `price` since `start`, a reading of gasleft(). Call it once, last.
    function topUp(uint256 start, uint256 price, Reach reach) internal view {
        // Amounts of gas cannot overflow.
        unchecked {
            burnUpTo(start, isFirstUse(reach) ? price + coldCost(reach) : price);
        }
    }

    /// @notice As `topUp`, for a price that includes any first use.
    function burnUpTo(uint256 start, uint256 price) internal view {
        // Gas only falls, and the last subtraction is guarded.
        unchecked {
            uint256 used = start - gasleft() + LEAST_BURN;
            if (used < price) _burn(price - used);
        }
    }

    /// @notice Burns `amount` on top of what the call has cost. Call it once, last.
    function surcharge(uint256 amount, Reach reach) internal view {
        uint256 start = gasleft();
        // Every amount is above what is spent here anyway.
        unchecked {
            if (isFirstUse(reach)) burnUpTo(start, amount + coldCost(reach));
            else _burn(amount - WARM_SURCHARGE);
        }
    }

    /// @notice What the first use of `reach` in a transaction costs, with those before it that are still cold.
    function coldCost(Reach reach) internal view returns (uint256 cost) {
        // These are small constants.
        unchecked {
            if (reach == Reach.AclAndConfig) {
                cost = COLD_CONFIG;
                if (!isFirstUse(Reach.Acl)) return cost;
            }
            if (reach != Reach.TaskManager) {
                cost += COLD_ACL_OR_RESULTS;
                if (!isFirstUse(Reach.TaskManager)) return cost;
            }
            return cost + COLD_TASK_MANAGER;
        }
    }

    /// @dev Each `Reach` has an empty slot as its marker.
    /// The EVM remembers which slots are warm, in a view too, and forgets on a revert, as for the network.
    function isFirstUse(Reach reach) internal view returns (bool first) {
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
