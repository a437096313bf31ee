import { getAddress, getCreateAddress } from "ethers";
import { targetOf } from "../mocks/blocks/mined";
import { rpc } from "../mocks/rpc";
import { codeAt } from "../mocks/storage";
import type { Incident } from "./diagnosis";
import { recentTransactions } from "./provenance";

const MOST_CHILDREN = 32;

/**
 * Addresses for which an input may have been made, likeliest first: those in the failed call, the node's accounts,
 * and then what recent transactions have called or created, and what those contracts have created in turn.
 */
async function* knownAddresses(incident: Incident): AsyncGenerator<string> {
  const { provider, call } = incident;
  const seen = new Set<string>();
  function* unseen(addresses: Array<string | null | undefined>): Generator<string> {
    for (const address of addresses) {
      if (address && !seen.has(address.toLowerCase()) && seen.add(address.toLowerCase())) yield getAddress(address);
    }
  }
  const words = call.input.slice(10).match(/.{64}/g) ?? [];
  const inCalldata = words.filter((word) => /^0{24}(?!0{8})/.test(word)).map((word) => `0x${word.slice(24)}`);
  yield* unseen([call.from, call.to, ...inCalldata, ...(await rpc<string[]>(provider, "eth_accounts"))]);

  for await (const transaction of recentTransactions(incident))
    yield* unseen([targetOf(transaction), transaction.from]);

  for (const from of [...seen]) {
    if ((await codeAt(provider, from)) === "0x") continue;
    const count = Number(await rpc(provider, "eth_getTransactionCount", from, "latest")) - 1;
    const length = Math.min(count, MOST_CHILDREN);
    yield* unseen(Array.from({ length }, (_, index) => getCreateAddress({ from, nonce: count - index })));
  }
}

export async function findKnownAddress(
  incident: Incident,
  fits: (address: string) => boolean,
): Promise<string | undefined> {
  for await (const address of knownAddresses(incident)) if (fits(address)) return address;
  return undefined;
}
