import * as addresses from "../protocol/addresses";

export const MOCK_ADDRESSES = {
  MockTaskManager: addresses.TASK_MANAGER_ADDRESS,
  ACL: addresses.ACL_ADDRESS,
  MockZkVerifier: addresses.ZK_VERIFIER_ADDRESS,
  MockQueryDecrypter: addresses.QUERY_DECRYPTER_ADDRESS,
  MockCoFHEAddressBook: addresses.ADDRESS_BOOK_ADDRESS,
  ACPTimestampRevoker: addresses.ACP_REVOKER_ADDRESS,
  ACPShareRegistry: addresses.SHARE_REGISTRY_ADDRESSES["0.7"],
  ACPShareRegistryV1: addresses.SHARE_REGISTRY_ADDRESSES["1.0"],
} as const;

export type MockName = keyof typeof MOCK_ADDRESSES;

/** Every place where a mock stands: two of them have a second address for cofhejs. */
export const MOCKS: ReadonlyArray<[MockName | "CofhejsVerifier", string]> = [
  ...(Object.entries(MOCK_ADDRESSES) as Array<[MockName, string]>),
  ["CofhejsVerifier", addresses.COFHEJS_ZK_VERIFIER_ADDRESS],
  ["MockQueryDecrypter", addresses.COFHEJS_QUERY_DECRYPTER_ADDRESS],
];
