import type { Journal } from "../../../../replay/evm/journal";
import type { SlotPath } from "../../../../sources/storage/slot-path";
import { leavesOf, looksLikeTime } from "../../../facts/abi/calls";
import type { Execution } from "./execution";
import type { SlotUse, Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** Lists without repeats, each under a name, that a journal takes back. The latest item is last. */
class Lists<Item> {
  private readonly lists = new Map<string, Item[]>();
  private readonly known = new Set<string>();

  constructor(private readonly journal: Journal) {}

  add(name: string, item: Item, identity = String(item)): void {
    if (!this.journal.add(this.known, `${name} ${identity}`)) return;
    this.journal.append(this.lists.get(name) ?? this.lists.set(name, []).get(name)!, item);
  }

  of(name: string): readonly Item[] {
    return this.lists.get(name) ?? [];
  }
}

export interface HeldHandle {
  handle: bigint;
  /** Absent if it was only granted. */
  slot?: string;
}

/** A key or an index, and an account whose call was the first to write under it. */
export interface OwnedId {
  id: bigint;
  /** The variable that it is a key or an index of. */
  collection: string;
  account: string;
}

/** The keys and indexes on the way to a slot, other than accounts. */
export function idsOn({ steps }: SlotPath): Array<Omit<OwnedId, "account">> {
  let collection = "";
  return steps.flatMap((step) => {
    collection += step.kind === "variable" || step.kind === "member" ? `.${step.slot}` : "[]";
    if (step.kind === "index") return { id: step.index, collection };
    return step.kind === "key" && step.account === undefined ? { id: step.key, collection } : [];
  });
}

/** The words that the calls so far have left in a world, and that may be worth passing in. */
export class Dictionary {
  // By contract.
  readonly numbers: Lists<bigint>;
  /** Hashes, and whatever a mapping has as a key. */
  readonly ids: Lists<bigint>;
  readonly ownedIds: Lists<OwnedId>;
  readonly handles: Lists<HeldHandle>;
  /** The addresses under which it keeps an encrypted value. */
  readonly holders: Lists<bigint>;
  /** By contract and `SlotPath.mapping`: the keys of each slot that has been written. */
  readonly keys: Lists<bigint[]>;
  /** By `variableOf`: the slots that have held something. */
  readonly slots: Lists<string>;

  constructor(
    private readonly state: WorldState,
    private readonly variableOf: (use: SlotUse, trace: Tracer) => string,
  ) {
    const { journal } = state;
    this.numbers = new Lists(journal);
    this.ids = new Lists(journal);
    this.holders = new Lists(journal);
    this.handles = new Lists(journal);
    this.keys = new Lists(journal);
    this.ownedIds = new Lists(journal);
    this.slots = new Lists(journal);
  }

  note(sent: Execution): void {
    for (const { kind, handle, by } of sent.trace.grants)
      if (kind !== "transient") this.handles.add(by, { handle }, String(handle));
    this.noteWrites(sent);
    const { call, trace } = sent;
    const now = Number(trace.machine.surroundings.block.timestamp);
    if (call?.to !== undefined) {
      const words = leavesOf(call.args).flatMap((leaf) => ("word" in leaf ? leaf.word : []));
      for (const word of [...words, call.value]) this.noteWord(call.to, word, now);
    }
    for (const { address, topics, data } of trace.machine.logs) {
      const words = trace.called.has(address)
        ? [...topics.slice(1), ...(data.slice(2, 514).match(/.{64}/g) ?? []).map((word) => `0x${word}`)]
        : [];
      for (const word of words) this.noteWord(address, BigInt(word), now);
    }
    for (const { address, word } of trace.writes.values()) if (word >> 128n === 0n) this.noteWord(address, word, now);
  }

  private noteWrites({ transaction, call, trace }: Execution): void {
    const given = leavesOf(call?.args ?? []).flatMap((leaf) => (leaf.kind === "word" ? leaf.word : []));

    for (const write of trace.writes.values()) {
      const { address, key, word } = write;
      const path = trace.paths.of(write);
      const { keys, mapping, steps, accounts } = path;
      const isHandle = this.state.isHandle(word);
      if (isHandle) this.handles.add(address, { handle: word, slot: key }, key);
      if (word !== 0n) this.slots.add(this.variableOf(write, trace), key);
      for (const { id, collection } of write.before === 0n ? idsOn(path) : []) {
        // One who pays into another's record is not its owner.
        const isTaken = given.includes(id) && this.ownedIds.of(address).some((each) => each.id === id);
        const account = accounts[0] ?? (isTaken ? undefined : transaction.from.toLowerCase());
        if (account !== undefined)
          this.ownedIds.add(address, { id, collection, account }, `${id} ${collection} ${account}`);
      }
      if (keys.length > 0) this.keys.add(`${address} ${mapping}`, keys);
      for (const step of steps) {
        if (step.kind !== "key") continue;
        if (step.account === undefined) this.ids.add(address, step.key);
        else if (isHandle) this.holders.add(address, step.key);
      }
    }
  }

  /** Times differ from run to run, so they are kept out. */
  private noteWord(address: string, word: bigint, now: number): void {
    if (word === 0n || looksLikeTime(word, now)) return;
    if (word >> 128n === 0n) this.numbers.add(address, word);
    else if (word >> 240n !== 0n && BigInt.asUintN(32, word) !== 0n && !this.state.isHandle(word))
      this.ids.add(address, word);
  }
}

/** The keys and indexes that a call wrote under, other than accounts. */
export function idsIn({ trace: { writes, paths } }: Execution): bigint[] {
  return [...new Set([...writes.values()].flatMap((write) => idsOn(paths.of(write)).map(({ id }) => id)))];
}
