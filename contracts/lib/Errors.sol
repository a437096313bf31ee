// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The network's errors, with its names and arguments.
error ACLNotAllowed(uint256 handle, address account);
error DecryptionResultNotReady(uint256 ctHash);
error InvalidInputForFunction(string functionName, uint8 inputType);
error InvalidInputsAmount(string operation, uint256 got, uint256 expected);
error InvalidInputType(uint8 actual, uint8 expected);
error InvalidOperationInputs(string operation);
error InvalidSecurityZone(int32 zone, int32 min, int32 max);
error InvalidSignature();
error InvalidSigner(address signer, address expectedSigner);
error InvalidTypeOrSecurityZone(string operation);
error LengthMismatch();
error OwnableUnauthorizedAccount(address account);
error PermissionInvalid_Disabled();
error PermissionInvalid_Expired();
error PermissionInvalid_IssuerSignature();
error PermissionInvalid_RecipientSignature();
error RandomFunctionNotSupported();
error SenderNotAllowed(address sender);
error TooManyInputs(string operation, uint256 got, uint256 maxAllowed);
error UnsupportedType(uint256 t);

// Errors that only a mock can have.
error InputNotInMockStorage(uint256 ctHash);
error PlaintextOutOfRange(uint256 ctHash, uint256 value);
error SealingKeyMissing();
error UnsupportedOperation(uint8 functionId);
