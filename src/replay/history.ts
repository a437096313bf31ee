import type { Step } from "../circuit/circuit";
import { shortAddress } from "../protocol/short-address";
import type { Journal } from "./evm/journal";
import type { Recording } from "./recording/recording";
import { keptValues } from "../check/rules/wrapped-value";
import type { Scene } from "../check/scene";
import { writeSite } from "./site";
import { storedParts } from "../check/stored-parts";

/** A step, as one chain's history has it. */
export interface Entry extends Step {
  /** Grows with each step. */
  order: number;
  /** How many transactions have had a part in it. Zero if nothing that may vary is behind it. */
  age: number;
  /** `contracts/Cash.sol:30` */
  line?: string;
  /** For an input or a draw: `Cash.burn from 0xf39F…2266`. */
  broughtBy?: string;
  /** How it outlived the transaction that made it, if it did. */
  fate?: string;
}

const MOST_RECENT = 8;

/** As `keptValues`. A token that is handed a wrong amount may well move nothing, but the fault is there all the same. */
export function fatesIn(recording: Recording): Map<bigint, string> {
  const handed = recording.handovers.flatMap(({ given }) => given);
  return new Map([
    ...handed.map((handle) => [handle, "handed to another contract"] as const),
    ...keptValues(recording),
  ]);
}

/** How each handle of one chain came about. All of it goes through the journal, so a snapshot takes it back. */
export class History {
  private readonly entries = new Map<bigint, Entry>();
  /** The handles that were made from each one that may vary. */
  private readonly users = new Map<bigint, bigint[]>();
  private readonly read = new Set<bigint>();
  private readonly holders = new Map<bigint, string>();
  /** By contract and type: what it has lately stored. */
  private readonly recent = new Map<string, bigint[]>();
  /** The order at each transaction that could not be replayed. */
  private readonly gaps: number[] = [];
  private count = 0;

  constructor(private readonly journal: Journal) {}

  add({ recording, sites, title, transaction }: Scene): void {
    const { journal, entries, users } = this;
    const [fates, first] = [fatesIn(recording), this.count];
    const valueOf = (handle: bigint): bigint => recording.values.get(handle) ?? 0n;
    for (const [{ name, handle, operands }, site] of sites) {
      if (entries.has(handle)) continue;
      // From before a fork, or set by a test.
      for (const operand of operands.filter((each) => !entries.has(each))) {
        const leaf = { name: "earlier", handle: operand, operands: [], value: valueOf(operand) };
        journal.set(entries, operand, { ...leaf, order: this.count++, age: 0 });
      }
      const varying = operands.map((operand) => this.entryOf(operand)).filter(({ age }) => age > 0);
      const isFree = name === "input" || name === "random";
      journal.set(entries, handle, {
        name,
        handle,
        operands,
        value: valueOf(handle),
        isFree,
        order: this.count++,
        age: Math.max(Number(isFree), ...varying.map(({ age, order }) => age + Number(order < first))),
        line: site && `${site.location.file}:${site.location.line}`,
        broughtBy: isFree ? `${title} from ${shortAddress(transaction.from)}` : undefined,
        fate: fates.get(handle),
      });
      for (const operand of varying) {
        if (!users.has(operand.handle)) journal.set(users, operand.handle, []);
        journal.append(users.get(operand.handle)!, handle);
      }
    }

    for (const { handle, isValid } of recording.readings) if (isValid) journal.add(this.read, handle);
    for (const store of recording.stores) {
      const write = writeSite(store.place)?.write;
      const parts = write === undefined ? [] : storedParts(store, write, recording);
      if (parts.length === 1 && !parts[0].packed) journal.set(this.holders, store.handle, parts[0].text);
      const key = kindKey(store.place.address, store.handle);
      journal.set(this.recent, key, [store.handle, ...(this.recent.get(key) ?? [])].slice(0, MOST_RECENT));
    }
  }

  /** A transaction that was not seen may have read any earlier value, so none of those may vary any more. */
  noteGap(): void {
    this.journal.append(this.gaps, this.count);
  }

  entryOf(handle: bigint): Entry {
    const entry = this.entries.get(handle)!;
    return entry.order < (this.gaps.at(-1) ?? 0) ? { ...entry, operands: [], isFree: false, age: 0 } : entry;
  }

  /** Whether the chain has read it in the clear. */
  wasRead(handle: bigint): boolean {
    return this.read.has(handle);
  }

  /** Every step that shares an input with these handles, in order, or nothing if there are more than `limit`. */
  around(handles: bigint[], limit: number): Entry[] | undefined {
    const reached = new Set(handles);
    const found: Entry[] = [];
    for (const handle of reached) {
      const entry = this.entryOf(handle);
      if (found.push(entry) > limit) return undefined;
      if (entry.age === 0) continue;
      for (const other of entry.operands) reached.add(other);
      for (const other of this.users.get(handle) ?? []) reached.add(other);
    }
    return found
      .map((entry) => (entry.age === 0 && entry.operands.length > 0 ? { ...entry, operands: [] } : entry))
      .sort((a, b) => a.order - b.order);
  }

  /** Where a contract last stored it, as the source names that. */
  holderOf(handle: bigint): string | undefined {
    return this.holders.get(handle);
  }

  /** Other handles of the same type and zone that a contract has lately stored. */
  othersLike(handle: bigint, contract: string): bigint[] {
    return (this.recent.get(kindKey(contract, handle)) ?? []).filter((other) => other !== handle);
  }
}

function kindKey(contract: string, handle: bigint): string {
  return `${contract}:${handle & 0x7fffn}`;
}
