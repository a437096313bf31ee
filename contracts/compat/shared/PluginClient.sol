// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Test} from "forge-std/Test.sol";
import {CoFheSigning} from "../../foundry/lib/CoFheSigning.sol";
import {ZK_VERIFIER} from "../../lib/Addresses.sol";
import {FhenixDefaults} from "./FhenixDefaults.sol";

/// @notice What `CofheClient` has in every release of Fhenix's Foundry plugin: it acts for one account.
/// @dev Tests expect the texts of its reverts, so those are Fhenix's.
abstract contract PluginClient is Test {
    address internal constant ZK_VERIFIER_ADDRESS = ZK_VERIFIER;

    uint256 private _key;
    address private _account;

    modifier onlyConnected() {
        _requireConnected();
        _;
    }

    function connect(uint256 privateKey) public {
        (_key, _account) = (privateKey, vm.addr(privateKey));
    }

    function account() public view onlyConnected returns (address) {
        return _account;
    }

    function permissionHashTypedDataV4(bytes32 structHash) public view returns (bytes32) {
        return FhenixDefaults.digest(structHash);
    }

    function createSealingKey(uint256 seed) public pure returns (bytes32) {
        return CoFheSigning.sealingKey(seed);
    }

    function _connectedKey() internal view returns (uint256) {
        return _key;
    }

    function _ownSealingKey() internal view returns (bytes32) {
        return createSealingKey(uint160(account()));
    }

    function _requireRecipient(address recipient) internal view {
        require(recipient == account(), "CofheClient: recipient mismatch");
    }

    /// @notice From the decrypter's answer, what FHE.publishDecryptResult takes.
    function _forTx(
        bytes32 handle,
        bool allowed,
        string memory error,
        uint256 value
    ) internal view returns (bytes32, uint256, bytes memory) {
        if (!allowed) revert(string.concat("CofheClient: decryptForTx failed: ", error));
        return (handle, value, CoFheSigning.result(uint256(handle), value));
    }

    function _forView(
        bytes32 sealingKey,
        bool allowed,
        string memory error,
        bytes32 sealedValue
    ) internal pure returns (uint256) {
        if (!allowed) revert(string.concat("CofheClient: decryptForView failed: ", error));
        return uint256(sealedValue ^ sealingKey);
    }

    function _requireConnected() private view {
        require(_account != address(0), "CofheClient: not connected");
    }
}
