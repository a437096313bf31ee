import { getAddress, getCreateAddress } from "ethers";
import { type Provider, quantity, rpc } from "../rpc";

// What a chain has mined, as a node gives it.

export interface Log {
  address: string;
  topics: string[];
  data: string;
  transactionHash: string;
  blockNumber: string;
  blockHash: string;
}

export interface Receipt {
  blockNumber: string;
  status: string;
  gasUsed: string;
  effectiveGasPrice: string;
  logs: Log[];
}

export type Authorization = Record<"chainId" | "address" | "nonce" | "yParity" | "r" | "s", string>;

export interface Transaction {
  hash: string;
  blockNumber: string;
  from: string;
  to: string | null;
  input: string;
  value: string;
  gas: string;
  nonce: string;
  accessList?: Array<{ address: string; storageKeys: string[] }>;
  authorizationList?: Authorization[];
  blobVersionedHashes?: string[];
  // Only a test in Solidity can send a transaction with these.
  /** Where a deployment goes, if its nonce does not decide that. */
  contractAddress?: string;
  /** By `slotKey`: what the test's earlier calls have left in transient storage. */
  transientStorage?: Map<string, bigint>;
}

export interface Block {
  number: string;
  hash: string;
  stateRoot: string;
  miner: string;
  timestamp: string;
  mixHash: string;
  gasLimit: string;
  gasUsed: string;
  baseFeePerGas?: string;
  excessBlobGas?: string;
  /** Came with Prague. */
  requestsHash?: string;
  transactions: Transaction[];
}

export type SeenBlock = { number: number; hash: string };

export function blockAt(provider: Provider, number: number | string): Promise<Block> {
  return rpc<Block>(provider, "eth_getBlockByNumber", typeof number === "string" ? number : quantity(number), true);
}

export function transactionOf(provider: Provider, hash: string): Promise<Transaction> {
  return rpc<Transaction>(provider, "eth_getTransactionByHash", hash);
}

export function receiptOf(provider: Provider, hash: string): Promise<Receipt> {
  return rpc<Receipt>(provider, "eth_getTransactionReceipt", hash);
}

/** The contract that a transaction calls or creates. */
export function targetOf(transaction: Pick<Transaction, "from" | "to" | "nonce" | "contractAddress">): string {
  const { from, to, nonce, contractAddress } = transaction;
  return getAddress(to ?? contractAddress ?? getCreateAddress({ from, nonce }));
}

/**
 * How many of these blocks, oldest first, the chain still has. Restoring a snapshot takes blocks off the end, and others
 * may since have taken their numbers.
 */
export async function countStillThere(provider: Provider, blocks: SeenBlock[], tip: Block): Promise<number> {
  let there = 0;
  let gone = blocks.length + 1;
  for (let count = gone - 1; gone - there > 1; count = (there + gone) >> 1) {
    const { number, hash } = blocks[count - 1];
    const now = number >= Number(tip.number) ? tip : await blockAt(provider, number);
    if (now?.hash === hash) there = count;
    else gone = count;
  }
  return there;
}
