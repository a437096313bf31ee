export type { ContractAbi } from "./abi/functions";
export type { CofheInputArgs, CofheInputArgsPreTransform, CofheReturnType, EncryptedOutput } from "./abi/types";
export type { ClientOptions, CofheClient, DecryptionForTx, EncryptedBatch, EncryptOptions } from "./client";
export type { Encrypted } from "./encryptable-tree";
export type { PermitOptions } from "./permits/options";
export type { Permit, PermitType } from "./permits/permit";
export type { Permits } from "./permits/permits";
export type { PermitStorage } from "./permits/store";
export type { Wrapped, WrappedByAbi } from "./wrapped-types";
