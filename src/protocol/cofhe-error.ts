export type CofheErrorCode =
  | "AbiMissing"
  | "InputNotInMockStorage"
  | "InvalidArguments"
  | "InvalidHandle"
  | "InvalidPermit"
  | "InvalidValue"
  | "NoMocks"
  | "NotAllowed"
  | "NotReady"
  | "PermissionInvalid_Disabled"
  | "PermissionInvalid_Expired"
  | "PermissionInvalid_IssuerSignature"
  | "PermissionInvalid_RecipientSignature"
  | "PermitNotFound"
  | "PermitValidatorFailed"
  | "RetiredCall"
  | "SealingFailed"
  | "ServiceUnavailable"
  | "TooManyRequests"
  | "TransactionNotFound"
  | "TransactionNotMined"
  | "TransactionReverted"
  | "WrongChain"
  | "WrongRecipient";

/** What the client and the mock helpers throw. The message starts with `code`. */
export class CofheError extends Error {
  override readonly name = "CofheError";

  constructor(
    readonly code: CofheErrorCode,
    readonly detail: string,
    options?: { cause: unknown },
  ) {
    super(`${code}: ${detail}`, options);
  }
}
