import { getAddress, toBeHex } from "ethers";
import { handleWordOf, localBlocks, readTask, taskLogsNewestFirst } from "../mocks/history";
import { type Provider, quantity, rpc } from "../mocks/rpc";
import { toWord } from "../protocol/handle";
import { entryOf, type MinedTransaction, replayUntilAccess } from "./replay";

/** How an earlier transaction made a handle. */
export interface Provenance {
  operation: string;
  transaction: MinedTransaction;
  maker: string;
  /** Whether the account in question could use the handle during that transaction. */
  hadAccess: boolean;
}

interface Making {
  operation: string;
  transaction: MinedTransaction;
  maker?: string;
}

// Equal operations give equal handles, so many transactions may have made one.
const MOST_MAKINGS = 8;
// Inputs leave no event; they are found in the calldata of recent blocks.
const INPUT_SEARCH_BLOCKS = 256;

/** Prefers a transaction in which `account` had access, because that is where it could have kept it. */
export async function findProvenance(
  provider: Provider,
  handle: bigint,
  account: string,
): Promise<Provenance | undefined> {
  const computed = await findOperations(provider, handle);
  const makings = computed.length > 0 ? computed : await findInputs(provider, handle);

  let newest: Provenance | undefined;
  for (const { operation, transaction, maker: named } of makings) {
    // A replay can miss, if the transaction depended on its block; the contract that it called is then the best guess.
    const maker = named ?? (await replayUntilAccess(provider, transaction, handle)) ?? entryOf(transaction)!;
    const hadAccess =
      maker === account || (await replayUntilAccess(provider, transaction, handle, account)) !== undefined;
    if (hadAccess) return { operation, transaction, maker, hadAccess };
    newest ??= { operation, transaction, maker, hadAccess };
  }
  return newest;
}

async function findOperations(provider: Provider, handle: bigint): Promise<Making[]> {
  const word = toWord(handle);
  const makings = new Map<string, Making>();
  for await (const logs of taskLogsNewestFirst(provider)) {
    for (const log of logs) {
      if (handleWordOf(log) !== word || makings.has(log.transactionHash)) continue;
      const { name, inputs } = readTask(log);
      const transaction = await rpc<MinedTransaction>(provider, "eth_getTransactionByHash", log.transactionHash);
      const maker = name === "random" ? getAddress(toBeHex(inputs[2], 20)) : undefined;
      makings.set(log.transactionHash, { operation: name, transaction, maker });
      if (makings.size === MOST_MAKINGS) return [...makings.values()];
    }
  }
  return [...makings.values()];
}

async function findInputs(provider: Provider, handle: bigint): Promise<Making[]> {
  // verifyInput may rewrite the last two bytes.
  const hash = toWord(handle).slice(2, -4);
  const { first, last } = await localBlocks(provider);
  const makings: Making[] = [];
  for (
    let number = last;
    number >= Math.max(first, 1, last - INPUT_SEARCH_BLOCKS) && makings.length < MOST_MAKINGS;
    number--
  ) {
    const block = await rpc<{ transactions: MinedTransaction[] }>(
      provider,
      "eth_getBlockByNumber",
      quantity(number),
      true,
    );
    for (const transaction of block.transactions.filter(({ input }) => input.includes(hash))) {
      const receipt = await rpc<{ status: string }>(provider, "eth_getTransactionReceipt", transaction.hash);
      const maker = Number(receipt.status) === 1 ? await replayUntilAccess(provider, transaction, handle) : undefined;
      if (maker !== undefined) makings.push({ operation: "input", transaction, maker });
    }
  }
  return makings;
}
