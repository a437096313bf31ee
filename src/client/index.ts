export * from "../protocol/public";
export {
  fromWalletForm,
  generateSealingKeyPair,
  openSealed,
  seal,
  sealForWallet,
  toWalletForm,
} from "../protocol/sealing";
export type { Sealed, SealingKeyPair, WalletSealed } from "../protocol/sealing";
export { extractEncryptableValues, insertEncryptedValues } from "./abi/arguments";
export { transformEncryptedReturnTypes } from "./abi/results";
export { createClient } from "./client";
export { toAcp, toPermission } from "./permits/permit";
export { memoryStorage } from "./permits/store";
export type * from "./public-types";
