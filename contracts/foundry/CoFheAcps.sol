// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ACP, Acps} from "../lib/ACP.sol";
import {QUERY_DECRYPTER, REVOKER} from "../lib/Addresses.sol";
import {CoFhePermits} from "./CoFhePermits.sol";
import {COFHE_VM} from "./ICoFheVm.sol";
import {CoFheSigning} from "./lib/CoFheSigning.sol";

interface ICoFheAcpDecrypter {
    function decryptForTxWithACP(uint256, ACP calldata) external view returns (bool, string memory, uint256);
    function decryptForTxWithoutACP(uint256) external view returns (bool, string memory, uint256);
}

interface ICoFheRevoker {
    function revokeSingle(uint256 id) external;
}

/// @notice ACPs, the permits of cofhe-contracts 0.2 and later.
abstract contract CoFheAcps is CoFhePermits {
    /// @notice Withdraws an ACP as its issuer. It uses vm.prank, so call it outside one.
    function revokeAcp(ACP memory acp) internal {
        COFHE_VM.prank(acp.issuer);
        ICoFheRevoker(acp.revokerContract).revokeSingle(acp.revokerData);
    }

    /// @notice An unsigned ACP for all that its issuer may read. It lasts a day, has a sealing key, and is dated now
    /// for the default revoker. Narrow or change it before signing.
    function createAcpSelf(address issuer) internal view returns (ACP memory) {
        return createAcpShared(issuer, address(0));
    }

    function createAcpShared(address issuer, address recipient) internal view returns (ACP memory acp) {
        (acp.issuer, acp.recipient) = (issuer, recipient);
        (acp.revokerContract, acp.revokerData) = (REVOKER, COFHE_VM.getBlockTimestamp());
        acp.expiration = uint64(acp.revokerData + 1 days);
        acp.sealingKey = createSealingKey(uint160(issuer) ^ uint160(recipient));
    }

    /// @notice Signs a self or a shared ACP as its issuer.
    function signAcp(ACP memory acp, uint256 issuerKey) internal view returns (ACP memory) {
        return CoFheSigning.asIssuer(acp, issuerKey);
    }

    /// @notice Completes a shared ACP that its issuer has signed.
    function signAcpRecipient(ACP memory acp, uint256 recipientKey) internal view returns (ACP memory) {
        return CoFheSigning.asRecipient(acp, recipientKey);
    }

    /// @notice `error` names a refusal: `NotAllowed`, `PermissionInvalid_Disabled` and so on.
    function queryDecrypt(
        bytes32 handle,
        ACP memory acp
    ) internal view returns (bool allowed, string memory error, uint256 value) {
        return ICoFheAcpDecrypter(QUERY_DECRYPTER).decryptForTxWithACP(uint256(handle), acp);
    }

    /// @notice Reads a value with an ACP, and reverts with the name of a refusal.
    function unseal(bytes32 handle, ACP memory acp) internal view returns (uint256) {
        (bool allowed, string memory error, uint256 value) = queryDecrypt(handle, acp);
        if (!allowed) revert(string.concat("CoFheTest: unseal was refused: ", error));
        return value;
    }

    /// @notice A public value, with the signature that FHE.publishDecryptResult takes.
    function decryptForTx(bytes32 handle) internal view returns (uint256 value, bytes memory signature) {
        bool allowed;
        (allowed, , value) = ICoFheAcpDecrypter(QUERY_DECRYPTER).decryptForTxWithoutACP(uint256(handle));
        require(allowed, "CoFheTest: the value is not public. Have the contract call FHE.allowPublic(value).");
        signature = signDecryptResult(handle, value);
    }

    /// @notice Narrows an unsigned ACP to what this contract may use too. Call it again to add another.
    function scopeToContract(ACP memory acp, address account) internal pure returns (ACP memory) {
        require(acp.handles.length == 0, "CoFheTest: an ACP is scoped by contracts or by handles, not both");
        address[] memory contracts = new address[](acp.contracts.length + 1);
        for (uint256 i = 0; i < acp.contracts.length; ++i) contracts[i] = acp.contracts[i];
        contracts[acp.contracts.length] = account;
        (acp.scope, acp.contracts) = (Acps.SCOPE_CONTRACTS, contracts);
        return acp;
    }

    /// @notice Narrows an unsigned ACP to this handle. Call it again to add another.
    function scopeToHandle(ACP memory acp, bytes32 handle) internal pure returns (ACP memory) {
        require(acp.contracts.length == 0, "CoFheTest: an ACP is scoped by contracts or by handles, not both");
        bytes32[] memory handles = new bytes32[](acp.handles.length + 1);
        for (uint256 i = 0; i < acp.handles.length; ++i) handles[i] = acp.handles[i];
        handles[acp.handles.length] = handle;
        (acp.scope, acp.handles) = (Acps.SCOPE_HANDLES, handles);
        return acp;
    }
}
