import { getAddress, toBeHex } from "ethers";
import { handleWordOf, readTask, taskLogsNewestFirst } from "../mocks/events/task-events";
import { type Provider, rpc } from "../mocks/rpc";
import { toWord } from "../protocol/handle";
import type { Inquiry } from "./diagnosis";
import { recentTransactions } from "./recent-transactions";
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

/** Prefers a transaction in which `account` had access, because that is where it could have kept it. */
export async function findProvenance(
  inquiry: Inquiry,
  handle: bigint,
  account: string,
): Promise<Provenance | undefined> {
  const { provider } = inquiry;
  const computed = await findOperations(provider, handle);
  const makings = computed.length > 0 ? computed : await findInputs(inquiry, handle);

  let newest: Provenance | undefined;
  for (const { operation, transaction, maker: named } of makings) {
    // If nothing tells, the contract that the transaction called is the best guess.
    const maker = named ?? (await makerIn(inquiry, transaction, handle)) ?? entryOf(transaction)!;
    const hadAccess =
      maker === account || (await replayUntilAccess(provider, transaction, handle, account)) !== undefined;
    if (hadAccess) return { operation, transaction, maker, hadAccess };
    newest ??= { operation, transaction, maker, hadAccess };
  }
  return newest;
}

/** The probe reports by reverting, which a forwarder may swallow, and it misses what earlier transactions of the block did. */
async function makerIn(
  { provider, names }: Inquiry,
  transaction: MinedTransaction,
  handle: bigint,
): Promise<string | undefined> {
  const probed = await replayUntilAccess(provider, transaction, handle);
  return probed ?? (await names.actsOf(transaction.hash)).find((act) => act.handle === handle)?.by;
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

/** Inputs leave no event, so they are found in calldata. */
async function findInputs(inquiry: Inquiry, handle: bigint): Promise<Making[]> {
  const { provider } = inquiry;
  // verifyInput may rewrite the last two bytes.
  const hash = toWord(handle).slice(2, -4);
  const makings: Making[] = [];
  for await (const transaction of recentTransactions(provider)) {
    if (!transaction.input.includes(hash)) continue;
    const receipt = await rpc<{ status: string }>(provider, "eth_getTransactionReceipt", transaction.hash);
    const maker = Number(receipt.status) === 1 ? await makerIn(inquiry, transaction, handle) : undefined;
    if (maker !== undefined && makings.push({ operation: "input", transaction, maker }) === MOST_MAKINGS) break;
  }
  return makings;
}
