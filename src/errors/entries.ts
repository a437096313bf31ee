/** An error's declaration, where it is declared, why it happens, and what to do. */
export type Entry = readonly [declaration: string, source: string, cause: string, fix: string];

const USE_FHE_SOL = "Call the operation through FHE.sol, which passes the right inputs.";
const WHOLE_SIGNATURE = "Pass the 65-byte signature exactly as the client gave it.";

/** What CoFHE's contracts, FHE.sol and the mocks raise. */
export const COFHE_ENTRIES: readonly Entry[] = [
  [
    "ACLNotAllowed(uint256 handle, address account)",
    "TaskManager",
    "The account used a handle that it has no access to. Access to a new handle ends with its transaction.",
    "Call FHE.allowThis(value) when you store a value, and FHE.allowTransient(value, other) before you pass it on.",
  ],
  [
    "SenderNotAllowed(address sender)",
    "ACL",
    "The sender tried to grant access to a handle that it has no access to itself.",
    "Initialise the value, and call FHE.allowThis(value) in the transaction that makes it.",
  ],
  [
    "InvalidSigner(address signer, address expectedSigner)",
    "TaskManager",
    "The signature on an input or a decryption result is for other data: another sender, chain, type or value.",
    "Encrypt an input as the account that sends it, and publish a result with the handle and value it was signed for.",
  ],
  [
    "DecryptionResultNotReady(uint256 ctHash)",
    "TaskManager",
    "No decryption result for this handle is on chain yet.",
    "Request or publish the result first, or poll with FHE.getDecryptResultSafe.",
  ],
  ["InvalidSignature()", "TaskManager", "The signature on a decryption result is malformed.", WHOLE_SIGNATURE],
  [
    "InvalidInputForFunction(string functionName, uint8 inputType)",
    "TaskManager",
    "The operation does not take this type, or a plain value is too large for the type it is encrypted to.",
    "Convert the operand to a type that the operation takes, or encrypt to a wider type.",
  ],
  [
    "InvalidInputType(uint8 actual, uint8 expected)",
    "TaskManager",
    "The condition of FHE.select is not an ebool.",
    "Make the condition with a comparison or FHE.asEbool(value); wrapping a handle does not change its type.",
  ],
  [
    "InvalidTypeOrSecurityZone(string operation)",
    "TaskManager",
    "The operands differ in type or in security zone.",
    "Convert one with FHE.asEuint64(value) or the like, and keep both in one zone.",
  ],
  [
    "InvalidSecurityZone(int32 zone, int32 min, int32 max)",
    "TaskManager",
    "The security zone is outside the range that the task manager serves.",
    "Use a zone in that range. On the mocks, cofhe.securityZones sets it.",
  ],
  [
    "InvalidInputsAmount(string operation, uint256 got, uint256 expected)",
    "TaskManager",
    "The operation got the wrong number of operands.",
    USE_FHE_SOL,
  ],
  [
    "InvalidOperationInputs(string operation)",
    "TaskManager",
    "The operation got no operands, or plain inputs that it does not take.",
    USE_FHE_SOL,
  ],
  [
    "TooManyInputs(string operation, uint256 got, uint256 maxAllowed)",
    "TaskManager",
    "An operation takes at most three inputs.",
    USE_FHE_SOL,
  ],
  [
    "UnsupportedType(uint256 t)",
    "TaskManager",
    "The type id is not one of CoFHE's encrypted types.",
    "Use ebool, euint8 to euint128, or eaddress.",
  ],
  [
    "RandomFunctionNotSupported()",
    "TaskManager",
    "cofhe-contracts 0.0.13 asks for random values in a way that the network refuses.",
    "Upgrade: npm install @fhenixprotocol/cofhe-contracts@0.1.3",
  ],
  [
    "LengthMismatch()",
    "TaskManager",
    "The arrays of a batch differ in length.",
    "Pass one result and one signature for each handle.",
  ],
  [
    "CofheIsUnavailable()",
    "TaskManager",
    "The network's operators have paused the task manager.",
    "Try again once the service is back. The mocks never raise this.",
  ],
  [
    "InvalidAddress()",
    "TaskManager",
    "A setting of the task manager was given the zero address.",
    "Pass the address of a deployed contract or an account.",
  ],
  [
    "OnlyAggregatorAllowed(address caller)",
    "TaskManager",
    "Only the network's aggregator may deliver results this way.",
    "Publish a signed result with FHE.publishDecryptResult.",
  ],
  [
    "OnlyTaskManagerAllowed(address caller)",
    "PlaintextsStorage",
    "Only the task manager may write decryption results.",
    "Publish a signed result with FHE.publishDecryptResult.",
  ],
  [
    "DirectAllowForbidden(address sender)",
    "ACL",
    "The ACL takes grants from the task manager alone.",
    "Grant access with FHE.allow and its relatives.",
  ],
  ["AlreadyDelegated()", "ACL", "This delegation exists already.", "Leave the second call out."],
  [
    "SenderCannotBeDelegateeAddress()",
    "ACL",
    "A delegation names its own sender as the contract.",
    "Name the contract whose values are delegated.",
  ],
  [
    "PermissionInvalid_Expired()",
    "ACL",
    "The permit's expiration is before the block's time.",
    "Create a new permit. Tests that move time need an expiration by the chain's clock.",
  ],
  [
    "PermissionInvalid_IssuerSignature()",
    "ACL",
    "The issuer did not sign these terms for this chain and ACL.",
    "Create the permit again on this chain, and change nothing in it afterwards.",
  ],
  [
    "PermissionInvalid_RecipientSignature()",
    "ACL",
    "The shared permit lacks its recipient's signature.",
    "Import the permit as its recipient, and use what the import gives.",
  ],
  [
    "PermissionInvalid_Disabled()",
    "ACL",
    "The permit's validator contract has disabled it.",
    "Ask the issuer for a permit with another validatorId.",
  ],
  [
    "InvalidEncryptedInput(uint8 got, uint8 expected)",
    "FHE",
    "An input was encrypted as another type than its parameter's.",
    "Match the two: Encryptable.uint32 for InEuint32, and so on.",
  ],
  [
    "SecurityZoneOutOfBounds(int32 value)",
    "Common",
    "FHE.sol was given a negative security zone.",
    "Use zone 0 or above.",
  ],
  [
    "InvalidHexCharacter(bytes1 char)",
    "Common",
    "Text that should be hex holds another character.",
    "Pass only the digits 0 to 9 and a to f.",
  ],
  [
    "InputNotInMockStorage(uint256 ctHash)",
    "MockTaskManager",
    "The mock has no plaintext for this handle, so it cannot compute on it.",
    "Encrypt the value again on this chain, or call hre.cofhe.mocks.setPlaintext(handle, value).",
  ],
  [
    "PlaintextOutOfRange(uint256 ctHash, uint256 value)",
    "MockTaskManager",
    "The value is too large for its encrypted type. The network's client refuses it as well.",
    "Encrypt a smaller value, or use a wider type.",
  ],
  ["UnsupportedOperation(uint8 functionId)", "MockTaskManager", "This function id is not a computation.", USE_FHE_SOL],
  [
    "SealingKeyMissing()",
    "MockQueryDecrypter",
    "The permit has no sealing key to seal the value to.",
    "Set its sealingKey before you sign it, or let a client create the permit.",
  ],
];

const OPERATORS_ONLY = "This concerns whoever deploys or upgrades the contract: ";
const CHECK_RANGE = "Check the value's range before converting it.";

/** What the OpenZeppelin code in CoFHE's contracts raises, and Solidity itself. */
export const LIBRARY_ENTRIES: readonly Entry[] = [
  [
    "OwnableUnauthorizedAccount(address account)",
    "Ownable2StepUpgradeable",
    "Only the contract's owner may call this function.",
    "Send the call from the owner. The mocks belong to the chain's first account.",
  ],
  [
    "OwnableInvalidOwner(address owner)",
    "Ownable2StepUpgradeable",
    "The zero address cannot be the owner.",
    "Name an account.",
  ],
  [
    "InvalidInitialization()",
    "Ownable2StepUpgradeable",
    "The contract has been initialised already.",
    `${OPERATORS_ONLY}call the initialiser once.`,
  ],
  [
    "NotInitializing()",
    "Ownable2StepUpgradeable",
    "A set-up function ran outside the contract's initialiser.",
    `${OPERATORS_ONLY}call it from the initialiser.`,
  ],
  ["ECDSAInvalidSignature()", "ECDSA", "No signer can be recovered from the signature.", WHOLE_SIGNATURE],
  [
    "ECDSAInvalidSignatureLength(uint256 length)",
    "ECDSA",
    "The signature is not 65 bytes long. An input that was put together by hand often has none.",
    "Make inputs with a client's encrypt. On the mocks, cofhe.verifyInputs: false accepts unsigned ones.",
  ],
  [
    "ECDSAInvalidSignatureS(bytes32 s)",
    "ECDSA",
    "The signature is in its malleable form, with a high s.",
    WHOLE_SIGNATURE,
  ],
  [
    "ERC1967InvalidImplementation(address implementation)",
    "ERC1967Utils",
    "A proxy was pointed at an address that is no implementation.",
    `${OPERATORS_ONLY}deploy the implementation first.`,
  ],
  [
    "ERC1967InvalidAdmin(address admin)",
    "ERC1967Utils",
    "A proxy's admin cannot be zero.",
    `${OPERATORS_ONLY}name an account.`,
  ],
  [
    "ERC1967InvalidBeacon(address beacon)",
    "ERC1967Utils",
    "A proxy was pointed at a beacon without code.",
    `${OPERATORS_ONLY}deploy the beacon first.`,
  ],
  [
    "ERC1967NonPayable()",
    "ERC1967Utils",
    "An upgrade carried ether but no call to receive it.",
    `${OPERATORS_ONLY}send it without value.`,
  ],
  [
    "UUPSUnauthorizedCallContext()",
    "UUPSUpgradeable",
    "An upgrade function was called on the wrong side of the proxy.",
    `${OPERATORS_ONLY}upgrade through the proxy's address.`,
  ],
  [
    "UUPSUnsupportedProxiableUUID(bytes32 slot)",
    "UUPSUpgradeable",
    "The new implementation keeps its address in another slot than the proxy does.",
    `${OPERATORS_ONLY}inherit UUPSUpgradeable.`,
  ],
  [
    "AddressEmptyCode(address target)",
    "Address",
    "The called address has no code.",
    "Check the address, and that you are on the chain where it is deployed.",
  ],
  [
    "FailedCall()",
    "Errors",
    "An inner call reverted and gave no reason.",
    "Trace the transaction, and check its gas limit.",
  ],
  [
    "FailedDeployment()",
    "Errors",
    "A contract could not be created.",
    "Check its constructor, its salt and the gas limit.",
  ],
  [
    "InsufficientBalance(uint256 balance, uint256 needed)",
    "Errors",
    "The contract holds less ether than it tried to send.",
    "Fund it, or send less.",
  ],
  [
    "MissingPrecompile(address)",
    "Errors",
    "The chain lacks a precompile that the contract needs.",
    "Use a chain or hardfork that has it.",
  ],
  [
    "SafeCastOverflowedIntDowncast(uint8 bits, int256 value)",
    "SafeCast",
    "A signed value does not fit the narrower type.",
    CHECK_RANGE,
  ],
  ["SafeCastOverflowedIntToUint(int256 value)", "SafeCast", "A negative value cannot become unsigned.", CHECK_RANGE],
  [
    "SafeCastOverflowedUintDowncast(uint8 bits, uint256 value)",
    "SafeCast",
    "An unsigned value does not fit the narrower type.",
    CHECK_RANGE,
  ],
  ["SafeCastOverflowedUintToInt(uint256 value)", "SafeCast", "The value is too large to become signed.", CHECK_RANGE],
  [
    "StringsInsufficientHexLength(uint256 value, uint256 length)",
    "Strings",
    "The value needs more hex digits than were asked for.",
    "Ask for a greater length.",
  ],
  [
    "StringsInvalidAddressFormat()",
    "Strings",
    "The text is not an address.",
    "Pass 40 hex digits, with or without 0x.",
  ],
  ["StringsInvalidChar()", "Strings", "The text holds a character that is not part of a number.", "Pass digits only."],
  [
    "Error(string message)",
    "Solidity",
    "A require or revert failed with this message.",
    "Search the contract's source for the message.",
  ],
  [
    "Panic(uint256 code)",
    "Solidity",
    "A check of the compiler's failed: 1 is an assert, 17 an overflow, 18 a division by zero, 50 an index out of bounds.",
    "Guard the operation that the code names.",
  ],
];
