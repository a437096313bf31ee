import { getAddress } from "ethers";
import { isSameAddress } from "../../protocol/addresses";
import { isMadeFor, originOf } from "../../protocol/input-handle";
import type { Transaction } from "../events/task-events";
import type { Receipt } from "../blocks/mining";
import { addressesIn } from "../reading/readers";
import { type Provider, rpc } from "../rpc";
import { codeAt } from "../storage";
import type { ChainIndex, Sent } from "../events/chain-index";

export interface Origin {
  /** `given` is a value that no transaction of this chain made: one from before a fork, or from `setPlaintext`. */
  kind: "input" | "random" | "result" | "given";
  transaction?: Sent;
}

export interface Chain {
  chainId: number;
  /** Who else an input may be from than those that its transaction names. Its handle has only a hash of its account. */
  accounts: string[];
}

export async function originIn(provider: Provider, index: ChainIndex, handle: bigint): Promise<Origin> {
  const operation = index.operations.get(handle);
  if (operation !== undefined)
    return { kind: operation.name === "random" ? "random" : "result", transaction: operation.transaction };

  const carriers = index.carriers.get(handle) ?? [];
  // A client made it, and it came in a form of the contract's own. Where it was first used is the best guess.
  if (carriers.length === 0 && !index.isFork && originOf(handle) !== undefined) {
    const [firstUse] = index.uses.get(handle) ?? [];
    return { kind: "input", transaction: index.operations.get(firstUse)?.transaction };
  }
  for (const transaction of carriers) {
    if (carriers.length === 1 || (await succeeded(provider, transaction))) return { kind: "input", transaction };
  }
  return { kind: "given" };
}

async function succeeded(provider: Provider, { hash }: Sent): Promise<boolean> {
  return Number((await rpc<Receipt>(provider, "eth_getTransactionReceipt", hash)).status) === 1;
}

/**
 * Who encrypted an input: the account that its handle was made for. If that is a contract, such as a wallet or a router,
 * or is not known, then the transaction's sender too. The one to name comes first.
 */
export async function sendersOf(
  provider: Provider,
  { handle, transaction }: Origin & { handle: bigint },
  { chainId, accounts }: Chain,
): Promise<string[]> {
  const sent = transaction && (await rpc<Transaction>(provider, "eth_getTransactionByHash", transaction.hash));
  const from = sent ? [getAddress(sent.from)] : [];
  const owner = [...(sent ? addressesIn(sent) : []), ...accounts].find((address) =>
    isMadeFor(handle, { address, chainId }),
  );
  if (owner === undefined || isSameAddress(owner, sent?.from)) return from;
  return [...((await codeAt(provider, owner)) === "0x" ? [] : from), getAddress(owner)];
}
