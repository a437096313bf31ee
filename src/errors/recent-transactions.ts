import { localBlocks } from "../mocks/events/task-events";
import { type Provider, quantity, rpc } from "../mocks/rpc";
import type { MinedTransaction } from "./replay";

const SEARCHED_BLOCKS = 256;

/** Those of this chain's own last blocks, newest first. */
export async function* recentTransactions(provider: Provider): AsyncGenerator<MinedTransaction> {
  const { first, last } = await localBlocks(provider);
  for (let number = last; number >= Math.max(first, last - SEARCHED_BLOCKS); number--) {
    type Block = { transactions: MinedTransaction[] };
    yield* (await rpc<Block>(provider, "eth_getBlockByNumber", quantity(number), true)).transactions.reverse();
  }
}
