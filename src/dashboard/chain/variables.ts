import type { Facts } from "../../check/facts/facts";
import { RecentGrantees } from "../../check/facts/recent-grantees";
import { findPlaintext } from "../../mocks/reading/plaintexts";
import { grantsAmong } from "../../mocks/reading/readers";
import type { Provider } from "../../mocks/rpc";
import { readSlot } from "../../mocks/storage";
import { slotKey } from "../../replay/evm/state";
import type { Recording } from "../../replay/recording/recording";
import { mayBeHandle } from "../../replay/recording/task-manager";
import type { AddressBook } from "./address-book";
import { type VariableName, variableNameOf } from "./variable-names";

export const MOST_VARIABLES = 5_000;

export interface KeptVariable extends VariableName {
  address: string;
  contract?: string;
  /** Absent for an immutable. */
  slot?: bigint;
  /** Zero if it has been cleared. */
  handle: bigint;
  /** The blocks of its first write and of its last. */
  since: number;
  writtenIn: number;
}

export interface Secret {
  value?: bigint;
  isPublic: boolean;
  readers: string[];
}

/** The encrypted variables that transactions have written. Replays find and name them, and the chain says the rest. */
export class Variables {
  readonly grantees = new RecentGrantees();
  /** How many the limit has pushed out. */
  dropped = 0;
  /** By `slotKey`, the one that was written last at the end. */
  private readonly kept = new Map<string, KeptVariable>();
  private readonly secrets = new Map<bigint, Secret & { grantedIn: number }>();
  /** The variable in which each of the latest handles was stored. */
  private readonly homes = new Map<bigint, KeptVariable>();
  private readonly staleSlots = new Set<KeptVariable>();
  /** Each with the last block that may have granted it. */
  private readonly staleHandles = new Map<bigint, number>();
  private changed = new Set<bigint>();

  constructor(
    private readonly chain: Provider,
    private readonly accounts: AddressBook,
  ) {}

  /** The one that was written last comes first. */
  all(): KeptVariable[] {
    return [...this.kept.values()].filter(({ handle }) => handle !== 0n).reverse();
  }

  secretOf(handle: bigint): Secret | undefined {
    return this.secrets.get(handle);
  }

  /** The variables that hold a handle, or else the last that did. */
  holdersOf(handle: bigint): KeptVariable[] {
    const holders = this.all().filter((variable) => variable.handle === handle);
    return holders.length > 0 ? holders : [this.homes.get(handle) ?? []].flat();
  }

  /** The handles that may have been stored or granted since this was last called. */
  takeChanged(): ReadonlySet<bigint> {
    const { changed } = this;
    this.changed = new Set();
    return changed;
  }

  /** For a replay that has been held to the chain. It has no facts if it touched no encrypted value. */
  note(block: number, { slots, grants }: Recording, facts: Facts | undefined): void {
    for (const key of slots.keys()) {
      const variable = this.kept.get(key);
      if (variable !== undefined) Object.assign(variable, { handle: 0n, writtenIn: block });
    }
    for (const store of facts?.recording.stores ?? []) {
      const { handle, slot } = store;
      const { address } = store.place;
      const name = variableNameOf(store, facts!.recording);
      const key = slot ? slotKey(address, slot.index) : `${address} ${name.name}`;
      const contract = facts!.contractsAt(address).findLast(({ isLibrary }) => !isLibrary)?.name;
      const since = this.kept.get(key)?.since ?? block;
      const variable = { ...name, address, contract, slot: slot?.index, handle, since, writtenIn: block };
      if (putLast(this.kept, key, variable)) this.dropped++;
      putLast(this.homes, handle, variable);
      this.staleHandles.set(handle, block);
    }
    for (const { kind, handle } of grants) if (kind !== "transient") this.staleHandles.set(handle, block);
  }

  /** For a transaction that could not be replayed, and so may have changed anything. */
  noteGap(block: number): void {
    for (const variable of this.kept.values()) this.staleSlots.add(Object.assign(variable, { writtenIn: block }));
  }

  forgetAfter(block: number): void {
    for (const [key, variable] of this.kept) {
      if (variable.since > block) this.kept.delete(key);
      else if (variable.writtenIn > block) this.staleSlots.add(Object.assign(variable, { writtenIn: block }));
    }
    for (const [handle, { since }] of this.homes) if (since > block) this.homes.delete(handle);
    for (const [handle, { grantedIn }] of this.secrets) if (grantedIn > block) this.staleHandles.set(handle, block);
    if (this.kept.size === 0) this.dropped = 0;
  }

  /** Asks the chain for whatever may have changed. */
  async refresh(): Promise<void> {
    const { chain, staleSlots, staleHandles, secrets } = this;
    for (const variable of staleSlots) {
      const word =
        variable.slot === undefined ? variable.handle : await readSlot(chain, variable.slot, variable.address);
      variable.handle = mayBeHandle(word) ? word : 0n;
      staleHandles.set(variable.handle, Math.max(variable.writtenIn, staleHandles.get(variable.handle) ?? 0));
      staleSlots.delete(variable);
    }
    if (staleHandles.size === 0) return;
    const holders = new Map(this.all().map(({ handle, address }) => [handle, address]));
    for (const [handle, grantedIn] of staleHandles) {
      const holder = holders.get(handle);
      if (holder !== undefined) secrets.set(handle, { ...(await this.lookUp(handle, [holder])), grantedIn });
      this.changed.add(handle);
      staleHandles.delete(handle);
    }
    for (const handle of secrets.keys()) if (!holders.has(handle)) secrets.delete(handle);
  }

  /** The chain cannot list a handle's readers, so it is asked about each account that may be one. */
  async lookUp(handle: bigint, more: string[] = []): Promise<Secret> {
    const known = [...this.grantees.of(handle), ...(this.secrets.get(handle)?.readers ?? [])];
    const candidates = [...new Set([...more, ...known, ...this.accounts.own])];
    const { isPublic, granted } = (await grantsAmong(this.chain, [handle], candidates)).get(handle)!;
    for (const address of new Set([...more, ...granted])) await this.accounts.meet(address);
    return { value: await findPlaintext(this.chain, handle), isPublic, readers: granted };
  }
}

/** Tells whether the oldest entry had to make room. */
function putLast<Key>(table: Map<Key, KeptVariable>, key: Key, variable: KeptVariable): boolean {
  table.delete(key);
  table.set(key, variable);
  return table.size > MOST_VARIABLES && table.delete(table.keys().next().value!);
}
