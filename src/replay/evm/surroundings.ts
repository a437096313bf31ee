import type { Block, Transaction } from "../../mocks/blocks/mined";
import type { Chain } from "./chain";
import { NotReplayed } from "./not-replayed";
import { Op } from "./opcodes";

/** All that a transaction can learn of itself and its block. */
export interface Surroundings {
  chain: Chain;
  block: Block;
  transaction: Transaction;
  gasPrice: bigint;
}

/** What an instruction that describes the surroundings gives, or nothing for any other. */
export async function surroundingWord(
  op: Op,
  pop: () => bigint,
  surroundings: Surroundings,
): Promise<bigint | undefined> {
  const { chain, block, transaction, gasPrice } = surroundings;
  if (op === Op.ORIGIN) return BigInt(transaction.from);
  if (op === Op.GASPRICE) return gasPrice;
  if (op === Op.COINBASE) return BigInt(block.miner);
  if (op === Op.TIMESTAMP) return BigInt(block.timestamp);
  if (op === Op.NUMBER) return BigInt(block.number);
  if (op === Op.PREVRANDAO) return BigInt(block.mixHash);
  if (op === Op.GASLIMIT) return BigInt(block.gasLimit);
  if (op === Op.CHAINID) return chain.id();
  if (op === Op.BASEFEE) return BigInt(block.baseFeePerGas ?? 0);
  if (op === Op.BLOBBASEFEE) return blobBaseFee(block);
  if (op === Op.BLOBHASH) return blobHash(pop(), transaction);
  return op === Op.BLOCKHASH ? blockHash(pop(), surroundings) : undefined;
}

function blobHash(index: bigint, { blobVersionedHashes }: Transaction): bigint {
  return BigInt(blobVersionedHashes?.[Number(index)] ?? 0);
}

/** Above its least value, the fee follows a curve that each hardfork sets anew. */
export function blobBaseFee({ excessBlobGas }: Block): bigint {
  if (BigInt(excessBlobGas ?? 0) === 0n) return 1n;
  throw new NotReplayed("it depends on a blob base fee that has risen, which the checker does not model");
}

async function blockHash(number: bigint, { chain, block }: Surroundings): Promise<bigint> {
  const age = BigInt(block.number) - number;
  if (age < 1n || age > 256n) return 0n;
  return BigInt(await chain.blockHash(number));
}
