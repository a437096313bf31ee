import type { Transaction } from "../events/task-events";
import { type Provider, quantity, rpc } from "../rpc";

export interface Block {
  number: string;
  hash: string;
  stateRoot: string;
  transactions: Transaction[];
}

export function blockAt(provider: Provider, number: number): Promise<Block> {
  return rpc<Block>(provider, "eth_getBlockByNumber", quantity(number), true);
}

/**
 * In order, the blocks after `before` and up to `last` that have transactions. A test can mine a million empty ones at
 * once, so a stretch over which the state did not change is not read.
 */
export async function* busyBlocks(provider: Provider, before: Block, last: Block): AsyncGenerator<Block> {
  const [from, to] = [Number(before.number), Number(last.number)];
  // A chain that does not compute the root gives zero.
  if (from === to || (before.stateRoot === last.stateRoot && BigInt(last.stateRoot) !== 0n)) return;
  if (to - from === 1) {
    if (last.transactions.length > 0) yield last;
    return;
  }
  const middle = await blockAt(provider, Math.floor((from + to) / 2));
  yield* busyBlocks(provider, before, middle);
  yield* busyBlocks(provider, middle, last);
}
