export const TASK_MANAGER_ADDRESS = "0xeA30c4B8b44078Bbf8a6ef5b9f1eC1626C7848D9";
export const ACL_ADDRESS = "0x0000000000000000000000000000000000005004";
export const MULTICALL3_ADDRESS = "0xcA11bde05977b3631167028862bE2a173976CA11";

/** Where cofhe-contracts 1.0 and `@cofhe/sdk` 0.8 look the task manager up. */
export const ADDRESS_BOOK_ADDRESS = "0xC0F4e00E531a2B086492Ae3DCC1515038307196b";
export const ACP_REVOKER_ADDRESS = "0x0000000000000000000000000000000000005005";

/** By the release of `@cofhe/sdk` that brought each. They give different results for the same calls. */
export const SHARE_REGISTRY_ADDRESSES = {
  "0.7": "0x0000000000000000000000000000000000005006",
  "1.0": "0x0000000000000000000000000000000000005007",
} as const;

/** Where `@cofhe/sdk` looks for the mocks. */
export const ZK_VERIFIER_ADDRESS = "0x0000000000000000000000000000000000005001";
export const QUERY_DECRYPTER_ADDRESS = "0x0000000000000000000000000000000000005002";

/** Where `cofhejs` looks for them. From Osaka on, the first is also the P-256 precompile. */
export const COFHEJS_ZK_VERIFIER_ADDRESS = "0x0000000000000000000000000000000000000100";
export const COFHEJS_QUERY_DECRYPTER_ADDRESS = "0x0000000000000000000000000000000000000200";

export const INPUT_SIGNER_ADDRESS = "0x6E12D8C87503D4287c294f2Fdef96ACd9DFf6bd2";
export const DECRYPT_RESULT_SIGNER_ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

export const ZERO_ADDRESS = "0x0000000000000000000000000000000000000000";

export const HARDHAT_CHAIN_ID = 31337;
export const LOCALCOFHE_CHAIN_ID = 420105;

export function isSameAddress(a: string | null | undefined, b: string | null | undefined): boolean {
  return typeof a === "string" && a.toLowerCase() === b?.toLowerCase();
}
