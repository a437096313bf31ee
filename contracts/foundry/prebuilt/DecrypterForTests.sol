// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP} from "../../lib/ACP.sol";
import {ACL_ADDRESS, TASK_MANAGER} from "../../lib/Addresses.sol";
import {UnknownFunction} from "../../lib/Errors.sol";
import {MockQueryDecrypter} from "../../network/MockQueryDecrypter.sol";

/// @notice The mock decrypter, with the names that its functions have in Fhenix's later releases.
contract DecrypterForTests is MockQueryDecrypter {
    // solhint-disable-next-line payable-fallback
    fallback() external {
        revert UnknownFunction(msg.sig);
    }

    function queryDecrypt(
        uint256 ctHash,
        uint256 /* hostChainId */,
        ACP calldata acp
    ) external view returns (bool allowed, string memory error, uint256 value) {
        return decryptForTxWithACP(ctHash, acp);
    }

    function mockTaskManager() external pure returns (address) {
        return TASK_MANAGER;
    }

    function mockAcl() external pure returns (address) {
        return ACL_ADDRESS;
    }
}
