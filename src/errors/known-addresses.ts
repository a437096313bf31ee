import { getAddress, getCreateAddress } from "ethers";
import { type Provider, rpc } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import { recentTransactions } from "./recent-transactions";
import { entryOf, type Replay } from "./replay";

const MOST_CHILDREN = 32;

/**
 * Addresses for which an input may have been made, likeliest first: those in the failed call, the node's accounts,
 * and then what recent transactions have called or created, and what those contracts have created in turn.
 */
async function* knownAddresses(provider: Provider, replay: Replay): AsyncGenerator<string> {
  const seen = new Set<string>();
  function* unseen(addresses: Array<string | null | undefined>): Generator<string> {
    for (const address of addresses) {
      if (address && !seen.has(address.toLowerCase()) && seen.add(address.toLowerCase())) yield getAddress(address);
    }
  }
  const words = replay.data?.slice(10).match(/.{64}/g) ?? [];
  const inCalldata = words.filter((word) => /^0{24}(?!0{8})/.test(word)).map((word) => `0x${word.slice(24)}`);
  yield* unseen([replay.from, replay.to, ...inCalldata, ...(await rpc<string[]>(provider, "eth_accounts"))]);

  for await (const transaction of recentTransactions(provider)) yield* unseen([entryOf(transaction), transaction.from]);

  for (const from of [...seen]) {
    if ((await codeAt(provider, from)) === "0x") continue;
    const count = Number(await rpc(provider, "eth_getTransactionCount", from, "latest")) - 1;
    const length = Math.min(count, MOST_CHILDREN);
    yield* unseen(Array.from({ length }, (_, index) => getCreateAddress({ from, nonce: count - index })));
  }
}

export async function findKnownAddress(
  provider: Provider,
  replay: Replay,
  fits: (address: string) => boolean,
): Promise<string | undefined> {
  for await (const address of knownAddresses(provider, replay)) if (fits(address)) return address;
  return undefined;
}
