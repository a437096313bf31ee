// What both entry points export. Nothing here loads ethers.
export {
  ACL_ADDRESS,
  ACP_REVOKER_ADDRESS,
  ADDRESS_BOOK_ADDRESS,
  COFHEJS_QUERY_DECRYPTER_ADDRESS,
  COFHEJS_ZK_VERIFIER_ADDRESS,
  DECRYPT_RESULT_SIGNER_ADDRESS,
  INPUT_SIGNER_ADDRESS,
  MULTICALL3_ADDRESS,
  QUERY_DECRYPTER_ADDRESS,
  SHARE_REGISTRY_ADDRESSES,
  TASK_MANAGER_ADDRESS,
  ZK_VERIFIER_ADDRESS,
} from "./addresses";
export { CofheError, type CofheErrorCode } from "./cofhe-error";
export { Encryptable, type EncryptableItem, type EncryptedInput } from "./encryptable";
export { FheTypes } from "./fhe-types";
export type { HandleLike } from "./handle";
export type { Acp, Permission } from "./permission";
export type { Plaintext, PlaintextLike } from "./plaintext";
