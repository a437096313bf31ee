import { isTriviallyEncrypted } from "../../protocol/handle";
import type { Journal } from "../../replay/evm/journal";
import { slotKey } from "../../replay/evm/state";
import { ancestorsOf, isSameValue, type Recording, type Store } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import { hasEffect } from "../advice/expressions";
import { statementAt, staysTheSame } from "../advice/placement";
import type { Rule } from "../engines/calls/hook";
import { accountText } from "../facts/actors";
import type { Facts } from "../facts/facts";
import { names, type Ownership, ownershipOf } from "../facts/owners";
import { storedParts } from "../facts/stored-parts";
import type { Assertion } from "../model/assertion";
import type { Violation } from "../model/rule";
import { describeValue } from "../model/words";

export const lostReader: Rule = {
  id: "lost-reader",
  summary: "An account could read the value that a contract kept for it, and cannot read the one that replaced it.",
  consequence: "an account can no longer read its value",
  harm: { isHarmful: false, isNilAtZero: true },
  transaction: { needsExplore: true, check, remember },
};

/** For each chain, by `slotKey`: a value that was granted, as it was stored, to the accounts whose it is. */
const granted = new WeakMap<Journal, Map<string, { handle: bigint; readers: Ownership[] } | undefined>>();

async function check(facts: Facts, journal: Journal): Promise<Violation[]> {
  const violations: Violation[] = [];
  for (const store of facts.recording.stores) {
    const { handle, slot } = store;
    const earlier = slot && granted.get(journal)?.get(slotKey(slot.address, slot.index));
    if (earlier === undefined || earlier.handle === handle || earlier.handle !== slot!.before) continue;
    for (const reader of earlier.readers)
      if ((await isStillOwn(reader, facts)) && !(await facts.recorder.taskManager.isLasting(handle, reader.account)))
        violations.push(violationOf(store, reader.account, await mayTellOthers(store, reader.account, facts), facts));
  }
  return violations;
}

/** A record may have passed to another, as a highest bid does. Others' calls may change a contract's total. */
async function isStillOwn({ account, namedIn, isOfContract }: Ownership, facts: Facts): Promise<boolean> {
  if (isOfContract && facts.transaction.from.toLowerCase() !== account) return false;
  return namedIn === undefined || names(await facts.recorder.machine.state.load(namedIn), account);
}

function remember(facts: Facts, journal: Journal): void {
  const { recording, transaction } = facts;
  const slots = granted.get(journal) ?? granted.set(journal, new Map()).get(journal)!;
  for (const store of recording.stores) {
    const { handle, slot } = store;
    const key = slot && slotKey(slot.address, slot.index);
    if (key === undefined || slots.get(key)?.handle === handle) continue;
    const readers = [...new Set(accountsGranted(store, recording))]
      .flatMap((account) => ownershipOf(slot!, account, facts) ?? [])
      // A constructor grants a first value to the deployer in passing.
      .filter(({ isOfContract }) => !isOfContract || transaction.to);
    if (readers.length > 0 || slots.get(key))
      journal.set(slots, key, readers.length > 0 ? { handle, readers } : undefined);
  }
}

/** Those that its contract granted this very value, other than to hand it to them. */
function accountsGranted(store: Store, { grants, handovers }: Recording): string[] {
  const { address } = store.slot!;
  const { handle } = store;
  return grants
    .filter((grant) => grant.kind === "lasting" && grant.place.address === address && isSameValue(grant, store))
    .map(({ account }) => account!)
    .filter((account) => account !== address)
    .filter((account) => !handovers.some(({ to, given }) => to === account && given.includes(handle)));
}

/** Whether it is made from another stored value, with no choice between, that the reader may not read. */
async function mayTellOthers(
  { handle, slot }: Store,
  reader: string,
  { recording, recorder }: Facts,
): Promise<boolean> {
  const { operations, reads, slots } = recording;
  const behind = ancestorsOf(
    [handle],
    operations.filter(({ name }) => name !== "select" && name !== "min"),
  );
  const stored = [...[...reads.values()].map(({ word }) => word), ...[...slots.values()].map(({ before }) => before)];
  const isEarlier = (word: bigint): boolean => !operations.some((each) => each.handle === word);
  for (const word of stored.filter(
    (each) => behind.has(each) && each !== slot!.before && isEarlier(each) && !isTriviallyEncrypted(each),
  ))
    if (!(await recorder.taskManager.isLasting(word, reader))) return true;
  return false;
}

function violationOf(store: Store, reader: string, tellsOthers: boolean, { recording, nameOf }: Facts): Violation {
  const { handle, slot, place } = store;
  const site = writeSite(place);
  const parts = site?.write === undefined || site.inside ? [] : storedParts(store, site.write, recording);
  const part = parts.length === 1 && !parts[0].packed ? parts[0] : undefined;
  // The line may start from a storage pointer, and so name only the last of the slot's accounts.
  const { accounts } = recording.paths.of(slot!);
  const span = accounts.includes(reader)
    ? part?.target.accounts.at(accounts.lastIndexOf(reader) - accounts.length)
    : undefined;
  const message =
    `${nameOf(place.address)} stores ${describeValue(handle, recording.values.get(handle))}${part ? ` in \`${part.text}\`` : ""}, ` +
    `and ${accountText(reader)}, whose entry that is, could read the value before and cannot read this one. ` +
    "Each result is a new handle, and needs a grant of its own.";
  const assertions: Assertion[] = [{ kind: "allowed", slot: slotKey(slot!.address, slot!.index), account: reader }];
  if (tellsOthers) {
    const warning =
      "But it is made from a value that this account may not read, and would give that away. Grant it only if that is meant.";
    return { site, handle, message: `${message} ${warning}`, fix: "", assertions };
  }
  const statement = statementAt(site);
  const index = span && site!.source.excerpt(span);
  const isWritable =
    part && span && statement && !hasEffect(part.text) && !part.path.includes("[") && staysTheSame(part.text, site!);
  const fix = isWritable ? `FHE.allow(${part.text}, ${span.isContract ? `address(${index})` : index});` : "";
  const advice = isWritable ? "The line below goes after this statement." : "Grant it to that account with FHE.allow.";
  return { site, handle, message: `${message} ${advice}`, fix, assertions };
}
