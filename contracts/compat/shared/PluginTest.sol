// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ebool, euint8, euint16, euint32, euint64, euint128, eaddress} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {INPUT_SIGNER, RESULT_SIGNER} from "../../foundry/lib/CoFheAccounts.sol";
import {CoFheValues} from "../../foundry/lib/CoFheValues.sol";
import {FhenixTest} from "./FhenixTest.sol";

/// @notice What `CofheTest` has in every release of Fhenix's Foundry plugin.
abstract contract PluginTest is FhenixTest {
    /// @notice The mocks are in place already. This gives them the plugin's settings.
    function deployMocks() public {
        _cofheServeFhenixZones();
        disableLogs();
        vm.deal(INPUT_SIGNER, 10 ether);
        // Only here, as the address is also Anvil's second account, which cannot sign a permit once it has code.
        vm.etch(RESULT_SIGNER, INPUT_SIGNER.code);
        vm.allowCheatcodes(RESULT_SIGNER);
    }

    function enableLogs() public {
        _cofheSetLog(true);
    }

    function disableLogs() public {
        _cofheSetLog(false);
    }

    /// @notice The value behind a handle. As to FHE.sol, the zero handle is 0.
    function getPlaintext(bytes32 handle) public view returns (uint256) {
        require(handle == 0 || CoFheValues.has(uint256(handle)), "CofheTest: plaintext does not exist");
        return CoFheValues.read(uint256(handle));
    }

    function expectPlaintext(bytes32 handle, uint256 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(bytes32 handle, uint256 value, string memory message) public view {
        CoFheValues.assertIs(uint256(handle), value, message, "expectPlaintext");
    }

    function expectPlaintext(ebool handle, bool value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(ebool handle, bool value, string memory message) public view {
        expectPlaintext(ebool.unwrap(handle), value ? 1 : 0, message);
    }

    function expectPlaintext(euint8 handle, uint8 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(euint8 handle, uint8 value, string memory message) public view {
        expectPlaintext(euint8.unwrap(handle), value, message);
    }

    function expectPlaintext(euint16 handle, uint16 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(euint16 handle, uint16 value, string memory message) public view {
        expectPlaintext(euint16.unwrap(handle), value, message);
    }

    function expectPlaintext(euint32 handle, uint32 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(euint32 handle, uint32 value, string memory message) public view {
        expectPlaintext(euint32.unwrap(handle), value, message);
    }

    function expectPlaintext(euint64 handle, uint64 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(euint64 handle, uint64 value, string memory message) public view {
        expectPlaintext(euint64.unwrap(handle), value, message);
    }

    function expectPlaintext(euint128 handle, uint128 value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(euint128 handle, uint128 value, string memory message) public view {
        expectPlaintext(euint128.unwrap(handle), value, message);
    }

    function expectPlaintext(eaddress handle, address value) public view {
        expectPlaintext(handle, value, "");
    }

    function expectPlaintext(eaddress handle, address value, string memory message) public view {
        expectPlaintext(eaddress.unwrap(handle), uint160(value), message);
    }

    function getPlaintext(ebool handle) internal view returns (bool) {
        return getPlaintext(ebool.unwrap(handle)) != 0;
    }

    function getPlaintext(euint8 handle) internal view returns (uint8) {
        return uint8(getPlaintext(euint8.unwrap(handle)));
    }

    function getPlaintext(euint16 handle) internal view returns (uint16) {
        return uint16(getPlaintext(euint16.unwrap(handle)));
    }

    function getPlaintext(euint32 handle) internal view returns (uint32) {
        return uint32(getPlaintext(euint32.unwrap(handle)));
    }

    function getPlaintext(euint64 handle) internal view returns (uint64) {
        return uint64(getPlaintext(euint64.unwrap(handle)));
    }

    function getPlaintext(euint128 handle) internal view returns (uint128) {
        return uint128(getPlaintext(euint128.unwrap(handle)));
    }

    function getPlaintext(eaddress handle) internal view returns (address) {
        return address(uint160(getPlaintext(eaddress.unwrap(handle))));
    }
}
