import type { Journal } from "../../../replay/evm/journal";
import { slotKey, type State } from "../../../replay/evm/state";
import type { Recording } from "../../../replay/recording/recording";
import { writeSite } from "../../../replay/site";
import { innermost } from "../../../sources/span";
import { storedParts } from "../../facts/stored-parts";

/** A slot that a handle was stored in. */
export interface Holder {
  slot: string;
  /** As the line that wrote it names it, if it does. */
  text?: string;
  /** The keys of the mappings that lead to it. */
  keys: bigint[];
  /** The contract in whose source that line is. */
  contract?: string;
}

/** Any handle of another account serves as well as the next, so a few are enough. */
const MOST_RECENT = 8;

/** The handles that the contracts of one chain have stored or granted. A snapshot takes them back. */
export class StoredHandles {
  /** The value of each that was made public. */
  readonly revealed = new Map<bigint, bigint>();
  /** The value of each. */
  readonly values = new Map<bigint, bigint>();
  /** How many transactions have been noted. */
  count = 0;
  /** For each handle that a contract has read in the clear, the count at the first time. */
  private readonly firstRead = new Map<bigint, number>();
  /** For each that was made public: the slots that the same transaction changed. */
  private readonly revealings = new Map<bigint, string[]>();
  /** By contract and handle. */
  private readonly holders = new Map<string, Holder[]>();
  private readonly byValue = new Map<bigint, Set<bigint>>();

  /** By `kindKey`: what a contract has lately stored, the latest first. */
  private readonly recent = new Map<string, bigint[]>();

  constructor(private readonly journal: Journal) {}

  note(recording: Recording): void {
    const { journal, holders, byValue } = this;
    this.count++;
    for (const { handle, isValid } of recording.readings)
      if (isValid && !this.firstRead.has(handle)) journal.set(this.firstRead, handle, this.count);
    for (const { handle } of [...recording.stores, ...recording.grants]) {
      const value = recording.values.get(handle);
      if (value === undefined) continue;
      journal.set(this.values, handle, value);
      if (!byValue.has(value)) journal.set(byValue, value, new Set());
      journal.add(byValue.get(value)!, handle);
    }
    for (const { handle } of recording.grants.filter(({ kind }) => kind === "public")) {
      journal.set(this.revealed, handle, recording.values.get(handle) ?? 0n);
      const changed = [...recording.slots].filter(([, { before, word }]) => before !== word);
      journal.set(
        this.revealings,
        handle,
        changed.map(([key]) => key),
      );
    }
    for (const store of recording.stores) {
      const { handle, slot, place } = store;
      const site = writeSite(store.place);
      const kind = kindKey(place.address, handle);
      journal.set(this.recent, kind, [...new Set([handle, ...(this.recent.get(kind) ?? [])])].slice(0, MOST_RECENT));
      if (slot === undefined) continue;
      const parts = site?.write === undefined || site.inside ? [] : storedParts(store, site.write, recording);
      const key = `${place.address}:${handle}`;
      if (!holders.has(key)) journal.set(holders, key, []);
      journal.append(holders.get(key)!, {
        slot: slotKey(slot.address, slot.index),
        text: parts.length === 1 && !parts[0].packed ? parts[0].text : undefined,
        keys: recording.paths.of(slot).keys,
        contract: site && innermost(site.source.outline.contracts, site.span)?.name,
      });
    }
  }

  slotsOfRevealing(handle: bigint): string[] {
    return this.revealings.get(handle) ?? [];
  }

  wasReadBy(handle: bigint, count: number): boolean {
    return (this.firstRead.get(handle) ?? Infinity) <= count;
  }

  /** Other handles of the same type and zone that a contract has lately stored. */
  othersLike(handle: bigint, contract: string): bigint[] {
    return (this.recent.get(kindKey(contract, handle)) ?? []).filter((other) => other !== handle);
  }

  withValue(value: bigint): bigint[] {
    return [...(this.byValue.get(value) ?? [])];
  }

  /** Each slot in which a contract has a handle, on this state. */
  async of(handle: bigint, contract: string, state: State): Promise<Holder[]> {
    const bySlot = new Map(this.holders.get(`${contract}:${handle}`)?.map((holder) => [holder.slot, holder]));
    const found: Holder[] = [];
    for (const holder of bySlot.values()) if ((await state.load(holder.slot)) === handle) found.push(holder);
    return found;
  }
}

function kindKey(contract: string, handle: bigint): string {
  return `${contract}:${handle & 0x7fffn}`;
}
