// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {DISPLACED_CODE} from "./Addresses.sol";
import {Handle} from "./Handle.sol";
import {Settings} from "./Settings.sol";

interface IForkedAcl {
    function persistAllowed(uint256 handle, address account) external view returns (bool);
    function globalAllowed(uint256 handle) external view returns (bool);
}

interface IForkedResults {
    function getDecryptResultSafe(uint256 ctHash) external view returns (uint256, bool);
    // solhint-disable-next-line func-name-mixedcase
    function MOCK_displacedResult(uint256 ctHash) external view returns (uint256, bool);
}

/// @notice What the forked chain's own CoFHE knows: the one at the task manager's address, and the one that the
/// address book named, if that is another.
library BeforeFork {
    function isPersisted(Handle handle, address account) internal view returns (bool) {
        return _eitherAclSays(abi.encodeCall(IForkedAcl.persistAllowed, (handle.raw(), account)));
    }

    function isGlobal(Handle handle) internal view returns (bool) {
        return _eitherAclSays(abi.encodeCall(IForkedAcl.globalAllowed, (handle.raw())));
    }

    function resultOf(Handle handle) internal view returns (uint256 value, bool published) {
        bytes memory question = abi.encodeCall(IForkedResults.getDecryptResultSafe, (handle.raw()));
        (value, published) = _result(Settings.load().bookedTaskManager, question);
        if (published || DISPLACED_CODE.code.length == 0) return (value, published);
        // A view cannot delegate, except through a static call to itself.
        return _result(address(this), abi.encodeCall(IForkedResults.MOCK_displacedResult, (handle.raw())));
    }

    /// @dev The displaced code runs on the storage that it left at this address.
    function askDisplacedCode(uint256 ctHash) internal returns (uint256, bool) {
        (bool ok, bytes memory answer) = DISPLACED_CODE.delegatecall(
            abi.encodeCall(IForkedResults.getDecryptResultSafe, (ctHash))
        );
        return _decode(ok, answer);
    }

    function _eitherAclSays(bytes memory question) private view returns (bool) {
        return _says(Settings.load().forkedAcl, question) || _says(Settings.load().bookedAcl, question);
    }

    function _says(address acl, bytes memory question) private view returns (bool) {
        if (acl == address(0)) return false;
        (bool ok, bytes memory answer) = acl.staticcall(question);
        return ok && bytes32(answer) != 0;
    }

    function _result(address source, bytes memory question) private view returns (uint256, bool) {
        if (source == address(0)) return (0, false);
        (bool ok, bytes memory answer) = source.staticcall(question);
        return _decode(ok, answer);
    }

    function _decode(bool ok, bytes memory answer) private pure returns (uint256, bool) {
        return ok && answer.length == 64 ? abi.decode(answer, (uint256, bool)) : (0, false);
    }
}
