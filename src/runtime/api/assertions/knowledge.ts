import type { Act } from "../../../replay/acts";
import { type Past, pastOf, type PastValue } from "../../../replay/past";
import { grantsAmong } from "../../../mocks/reading/readers";
import type { Provider } from "../../../mocks/rpc";
import { codeAt } from "../../../mocks/storage";
import { CofheError } from "../../../protocol/cofhe-error";
import { show } from "../../../protocol/text";
import { addressOf } from "./account";

/** A value that some accounts know. */
export interface Fact {
  entry: PastValue;
  /** The one of them who encrypted it. */
  sender?: string;
  /** One of them who was granted it. */
  reader?: string;
  /** How a contract among them had access to it for one transaction, in which it could have had it decrypted. */
  loan?: Act;
  isPublic: boolean;
}

export interface Knowledge extends Past {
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
  const hidden = [...past.values.values()].filter(({ isConstant }) => !isConstant).map((each) => each.handle);
  const contracts = new Set<string | undefined>();
  for (const account of accounts) if ((await codeAt(provider, account)) !== "0x") contracts.add(account);
  const isLoan = ({ kind, by, account }: Act): boolean =>
    kind === "transient" ? contracts.has(account) : (kind === "made" || kind === "input") && contracts.has(by);

  const facts = new Map<bigint, Fact>();
  for (const [each, { isPublic, granted }] of await grantsAmong(provider, hidden, accounts)) {
    const entry = past.values.get(each)!;
    const sender = entry.senders.find((account) => accounts.includes(account));
    const reader = granted[0];
    const loan = entry.acts.find(isLoan);
    if (sender || reader || loan || isPublic || entry.disclosure)
      facts.set(each, { entry, sender, reader, loan, isPublic });
  }
  return { ...past, facts };
}
