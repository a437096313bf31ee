// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// The network's errors, with its names and arguments.
error AccessControlUnauthorizedAccount(address account, bytes32 neededRole);
error ACLNotAllowed(uint256 handle, address account);
error AlreadyShared();
error CofheIsUnavailable();
error DecryptFunctionNotSupported();
error DecryptionResultNotReady(uint256 ctHash);
error InvalidAddress();
error InvalidInputForFunction(string functionName, uint8 inputType);
error InvalidInputsAmount(string operation, uint256 got, uint256 expected);
error InvalidInputType(uint8 actual, uint8 expected);
error InvalidOperationInputs(string operation);
error InvalidSecurityZone(int32 zone, int32 min, int32 max);
error InvalidSignature();
error InvalidSigner(address signer, address expectedSigner);
error InvalidTypeOrSecurityZone(string operation);
error IssuerSignatureMissing();
error LengthMismatch();
error NotIssuer();
error NotIssuerOrRecipient();
error NotOnAccessList(address caller);
error NotShared(uint256 handle, address receiver);
error OwnableUnauthorizedAccount(address account);
error PermissionInvalid_Disabled();
error PermissionInvalid_Expired();
error PermissionInvalid_IssuerSignature();
error PermissionInvalid_RecipientSignature();
error RandomFunctionNotSupported();
error RecipientMissing();
error SealingKeyMustBeEmpty();
error SenderNotAllowed(address sender);
error ShareExpired();
error TaskManagerNotSet(uint256 id);
error TooManyInputs(string operation, uint256 got, uint256 maxAllowed);
error UnexpectedSharer(address expected, address actual);
error UnknownShare();
error UnsupportedType(uint256 t);

// Errors that only a mock can have.
error InputNotInMockStorage(uint256 ctHash);
error PlaintextOutOfRange(uint256 ctHash, uint256 value);
error RetiredCall(string what);
error SealingKeyMissing();
error UnknownFunction(bytes4 selector);
error UnsupportedOperation(uint8 functionId);
error UnsupportedRole(bytes32 role);
