import type { Block, Transaction } from "../../mocks/blocks/mined";
import type { ChainFeature } from "../../replay/evm/chain";

/** In an object, so that it is copied once on its way to another process. */
export interface Code {
  hex: string;
}

/** A chain as it is with the mocks alone. */
export interface Genesis {
  chainId: bigint;
  features: Record<ChainFeature, boolean>;
  accounts: string[];
  codes: Map<string, Code>;
  storage: Map<string, bigint>;
}

/** A block, with all that its transactions read of the chain. Running it again needs nothing else. */
export interface LoggedBlock {
  header: Block;
  transactions: Array<{ transaction: Transaction; gasPrice: bigint }>;
  codes: Map<string, Code>;
  storage: Map<string, bigint>;
  balances: Map<string, bigint>;
  nonces: Map<string, bigint>;
  answers: Map<string, string | undefined>;
  /** Those that its transactions touched, other than the mocks. */
  contracts: string[];
  /** Those of them that its test has set directly, with all that it has set among what was read. */
  placed?: string[];
  /** The test that mined it, or that came after the hook which did. */
  tests: string[];
}

/** Where a test ended. It is plain data, and outlasts its chain and its process. */
export interface TestEnd {
  genesis: Genesis;
  /** Those that had a part in the test's contracts. */
  blocks: LoggedBlock[];
  /** The test, and the first test that has a block among them. */
  tests: string[];
  firstTests: string[];
}
