import { type Entry, type Past, pastOf } from "../../../replay/past";
import { grantsAmong } from "../../../mocks/reading/readers";
import type { Provider } from "../../../mocks/rpc";
import { CofheError } from "../../../protocol/cofhe-error";
import { show } from "../../../protocol/text";
import { addressOf } from "./account";

/** A value that some accounts know. */
export interface Fact {
  entry: Entry;
  /** The one of them who encrypted it. */
  sender?: string;
  /** One of them who was granted it. */
  reader?: string;
  isPublic: boolean;
}

export interface Knowledge {
  past: Past;
  /** Oldest first. Constants, which everyone knows, are left out. */
  facts: Map<bigint, Fact>;
}

export async function readAccounts(call: string, accounts: unknown): Promise<string[]> {
  const given: unknown = await accounts;
  const list: unknown[] = await Promise.all(Array.isArray(given) ? given : [given]);
  const addresses = await Promise.all(list.map(addressOf));
  const bad = addresses.indexOf(undefined);
  if (list.length > 0 && bad < 0) return [...new Set(addresses as string[])];
  throw new CofheError(
    "InvalidValue",
    `${call} takes an address, signer or contract, or an array of one or more, and got ${show(bad < 0 ? given : list[bad])}.`,
  );
}

/** What these accounts know, between them, of all that is connected to a handle. */
export async function knowledgeOf(provider: Provider, handle: bigint, accounts: string[]): Promise<Knowledge> {
  const past = await pastOf(provider, [handle], accounts);
  const hidden = [...past.keys()].filter((each) => !past.get(each)!.isConstant);
  const facts = new Map<bigint, Fact>();
  for (const [each, { isPublic, granted }] of await grantsAmong(provider, hidden, accounts)) {
    const entry = past.get(each)!;
    const [sender, reader] = [entry.senders.find((account) => accounts.includes(account)), granted[0]];
    if (sender || reader || isPublic || entry.disclosure) facts.set(each, { entry, sender, reader, isPublic });
  }
  return { past, facts };
}
