import { CofheError } from "../../protocol/cofhe-error";
import { INTERVAL_MINING_METHOD, type Provider, rpc } from "../rpc";
import { type Receipt, receiptOf, transactionOf } from "./mined";

const LONGEST_WAIT_MS = 30_000;
const LONGEST_PAUSE_MS = 100;

// Taken now, so that a test's fake timers cannot stall the wait.
const { setTimeout: later } = globalThis;

/**
 * The transaction's receipt, once the chain has mined it. Gives undefined at once if the chain has no such
 * transaction, or mines only when it is told to.
 */
export async function waitUntilMined(provider: Provider, hash: string): Promise<Receipt | undefined> {
  const receipt = async (): Promise<Receipt | undefined> => (await receiptOf(provider, hash)) ?? undefined;
  let found = await receipt();
  if (found !== undefined) return found;
  const intervalMs = (await isKnown(provider, hash)) ? await miningInterval(provider) : undefined;
  if (intervalMs === undefined) return receipt();

  const limit = LONGEST_WAIT_MS + intervalMs;
  for (let waited = 0, pause = 2; found === undefined; waited += pause, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    if (waited > limit) {
      throw new CofheError(
        "TransactionNotMined",
        `transaction ${hash} was not mined within ${Math.round(limit / 1000)} s. ` +
          "It may be waiting for an earlier nonce, offer too low a fee, or have been replaced.",
      );
    }
    await new Promise((resolve) => later(resolve, pause));
    found = await receipt();
  }
  return found;
}

/** As `waitUntilMined`, for a caller that cannot go on without the receipt. */
export async function requireMined(provider: Provider, hash: string): Promise<Receipt> {
  const receipt = await waitUntilMined(provider, hash);
  if (receipt !== undefined) return receipt;
  if (!(await isKnown(provider, hash))) {
    throw new CofheError("TransactionNotFound", `this chain has not mined a transaction ${hash}.`);
  }
  throw new CofheError(
    "TransactionNotMined",
    `transaction ${hash} is pending, and automine is off. Mine it first: await provider.send("evm_mine", []).`,
  );
}

/** A receipt has no revert data. A trace has, and unlike a replay it sees the earlier transactions of the block. */
export async function minedRevertData(provider: Provider, hash: string): Promise<string> {
  const options = { disableStack: true, disableMemory: true, disableStorage: true };
  const { returnValue } = await rpc<{ returnValue: string }>(provider, "debug_traceTransaction", hash, options);
  return `0x${returnValue.replace(/^0x/, "")}`;
}

async function isKnown(provider: Provider, hash: string): Promise<boolean> {
  return (await transactionOf(provider, hash)) !== null;
}

/** Milliseconds between blocks: 0 with automine, and undefined if the chain does not mine by itself. */
async function miningInterval(provider: Provider): Promise<number | undefined> {
  // A wallet forwards neither question, and its chain does mine.
  if (await rpc<boolean>(provider, "hardhat_getAutomine").catch(() => true)) return 0;
  const seconds = await rpc<number | null>(provider, INTERVAL_MINING_METHOD).catch(() => null);
  // Anvil rounds down, so its 0 is an interval below a second.
  return seconds === null ? undefined : 1000 * seconds;
}
