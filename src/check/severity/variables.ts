import { madeFrom, type Recording, type Store } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { SlotPath } from "../../sources/storage/slot-path";
import type { ValueFlow } from "../../sources/syntax/value-flow";
import type { Facts } from "../facts/facts";
import { type StoredPart, storedParts } from "../facts/stored-parts";
import { mockAt } from "./mock-code";

function partsOf(store: Store, recording: Recording): StoredPart[] {
  const write = writeSite(store.place)?.write;
  return write === undefined ? [] : storedParts(store, write, recording);
}

/** The same for one variable in every test and every deployment. Nothing for an immutable. */
export function variableOf({ slot, place }: Store, { paths }: Recording): string | undefined {
  return slot && `${place.code?.contract.name} ${paths.of(slot).variable}`;
}

/** A variable with its keys and indexes, so that the sender's entry is not taken for another's. */
export function entryAt(variable: string, { steps }: SlotPath, sender: string): string {
  const indexes = steps.flatMap((step) => {
    if (step.kind !== "key") return step.kind === "index" ? String(step.index) : [];
    return step.key === BigInt(sender) ? "sender" : String(step.key);
  });
  return `${variable} ${indexes}`;
}

function entryOf(store: Store, { recording, transaction }: Facts): string | undefined {
  return store.slot && entryAt(variableOf(store, recording)!, recording.paths.of(store.slot), transaction.from);
}

/** The entries that a transaction overwrites with an input, without a look at them and for nothing in return. */
export function entriesSetOutright(facts: Facts): string[] {
  const { operations, stores, slots, handovers, payments } = facts.recording;
  const contracts = new Set([...slots.values()].map(({ address }) => address));
  const computes = operations.some(({ name }) => name !== "input" && name !== "trivialEncrypt");
  if (computes || handovers.length + payments.length > 0 || contracts.size > 1) return [];
  const inputs = new Set(operations.flatMap(({ name, handle }) => (name === "input" ? handle : [])));
  // A check such as `require(!hasJoined[msg.sender])` lets it be done only once.
  if ([...slots.values()].some(({ wasRead, before, word }) => wasRead && before !== word)) return [];
  return stores
    .filter(({ handle, place }) => inputs.has(handle) && mockAt(place) === undefined)
    .flatMap((store) => entryOf(store, facts) ?? []);
}

/** The entries that get a result or what is made from it, if no other contract does. */
export function entriesConfining(handle: bigint, facts: Facts): string[] | undefined {
  const { operations, stores, grants } = facts.recording;
  const made = madeFrom(handle, operations);
  const holders = stores.filter((store) => made.has(store.handle));
  const leaves = grants.some(
    ({ kind, handle: granted, account, place }) =>
      made.has(granted) &&
      account !== place.address &&
      (kind === "transient" || !holders.some((store) => store.handle === granted)),
  );
  const entries = holders.flatMap((store) => entryOf(store, facts) ?? []);
  const isHandedOver = facts.recording.handovers.some(({ given }) => given.some((each) => made.has(each)));
  return leaves || isHandedOver || entries.length === 0 || entries.length < holders.length ? undefined : entries;
}

/** Whether a result, and all that is made from it, is shown to nobody and stored where no code takes it up again. */
export function isResultUnused(handle: bigint, recording: Recording): boolean {
  const { operations, grants, stores, handovers } = recording;
  const made = madeFrom(handle, operations);
  if (grants.some((grant) => made.has(grant.handle) && grant.account !== grant.place.address)) return false;
  if (handovers.some(({ given }) => given.some((each) => made.has(each)))) return false;
  return areUnused(
    stores.filter((store) => made.has(store.handle)),
    recording,
    (values, variables) => values.isNeeded(variables),
  );
}

/** The same for what a line stores without access. Even `FHE.allowThis` would revert on that. */
export function isStoreUnused(file: string, line: number, recording: Recording): boolean {
  const stores = recording.stores.filter(({ isUsable, place }) => {
    const location = isUsable ? undefined : writeSite(place)?.location;
    return location?.file === file && location.line === line;
  });
  return areUnused(stores, recording, (values, variables) => values.isNeeded(variables) || values.isUsed(variables));
}

function areUnused(
  stores: Store[],
  recording: Recording,
  isUsed: (values: ValueFlow, variables: number[]) => boolean,
): boolean {
  const isUnused = (store: Store): boolean => {
    const parts = partsOf(store, recording);
    // A handle that is kept as a plain word is there for someone off the chain, whom the source does not show.
    if (parts.length === 0 || parts.some(({ packed }) => packed)) return false;
    return !isUsed(
      store.place.stack.at(-1)!.source.outline.values!,
      parts.map(({ variable }) => variable),
    );
  };
  return stores.length > 0 && stores.every(isUnused);
}
