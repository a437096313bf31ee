import { readSlot } from "../mocks/storage";
import type { Provider } from "../mocks/rpc";
import { isSameAddress } from "../protocol/addresses";
import { groupBy } from "../protocol/lists";
import type { Act } from "../replay/acts";

// Which variables have a handle, and whose they are. `acts` are all of one handle, newest first.

/** The last store to each variable that holds the handle, or else to each that did, or else where it was made. */
export async function holdersIn(provider: Provider, acts: Act[]): Promise<Act[]> {
  const stores = acts.filter(({ kind }) => kind === "stored");
  const byVariable = groupBy(stores, ({ by, variable }) => `${by} ${variable!.slot?.index ?? variable!.name}`);
  const latest = [...byVariable.values()].map(([store]) => store);
  const current: Act[] = [];
  for (const store of latest) {
    const { slot } = store.variable!;
    if (slot === undefined || (await readSlot(provider, slot.index, slot.address)) === slot.word) current.push(store);
  }
  if (latest.length > 0) return current.length > 0 ? current : latest;
  return acts.filter(isMaking).slice(0, 1);
}

/** One holder for each line that stored the handle. The account's own comes first, and stands for its line. */
export function linesOf(holders: Act[], account?: string): Act[] {
  const ownFirst = holders.toSorted((a, b) => Number(isOwn(b, account)) - Number(isOwn(a, account)));
  const lines = groupBy(ownFirst, ({ by, location, variable }) =>
    [by, location?.file, location?.line, variable?.name].join(),
  );
  return [...lines.values()].map(([holder]) => holder);
}

/** The accounts whose entry of a mapping it is, unless `account` is one of them. */
export function otherOwnersOf(holder: Act, account?: string): string[] {
  return isOwn(holder, account) ? [] : (holder.variable?.accounts ?? []);
}

/** Whether a later transaction picked this value out, as an auction picks one bid, and `account` had no part in it. */
export function isCopiedFromOther(holder: Act, acts: Act[], account?: string): boolean {
  const making = new Set(acts.filter(isMaking).map(({ transaction }) => transaction.hash));
  const isCopy = ({ kind, transaction: { hash } }: Act): boolean =>
    kind === "stored" && hash !== holder.transaction.hash && !making.has(hash);
  return !isOwn(holder, account) && acts.slice(0, acts.indexOf(holder)).some(isCopy);
}

function isOwn({ variable, transaction }: Act, account?: string): boolean {
  const owners = variable?.accounts.length ? variable.accounts : [transaction.from];
  return account !== undefined && owners.some((owner) => isSameAddress(owner, account));
}

function isMaking({ kind }: Act): boolean {
  return kind === "made" || kind === "input";
}
