import type { Journal } from "../../../../replay/evm/journal";
import { mayBeHandle } from "../../../../replay/recording/task-manager";
import { leavesOf } from "../../../facts/abi/calls";
import type { Entrance } from "../../../facts/abi/functions";
import { STRANGER } from "./contracts";
import type { ClosedState } from "./offline-state";

import type { Tracer } from "./tracer";
import type { Sent } from "./execution";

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

/** A call that wrote a slot. */
export interface Author {
  entrance?: Entrance;
  from: string;
  trace: Tracer;
}

/** Times differ from run to run, so they are kept out of the numbers: ten years on each side of the block's. */
const TIME_SPAN = 315_000_000n;

export function isTimeLike(word: bigint, now: number): boolean {
  return word > BigInt(now) - TIME_SPAN && word < BigInt(now) + TIME_SPAN;
}

/** What the calls so far have left in a world: words that may be worth passing in, and what is known of each handle. */
export class Ledger {
  // By contract.
  readonly numbers: Lists<bigint>;
  /** Hashes, and whatever a mapping has as a key. */
  readonly ids: Lists<bigint>;
  readonly handles: Lists<HeldHandle>;
  /** The addresses under which it keeps an encrypted value. */
  readonly holders: Lists<bigint>;
  /** By contract and `SlotPath.mapping`: the keys of each slot that has been written. */
  readonly keys: Lists<bigint[]>;

  /** By `slotKey`: the call that wrote it last, and the first that put a handle of something in it. */
  readonly authors = new Map<string, Author>();
  readonly founders = new Map<string, Author>();
  /** By contract and handle: the call that wrote under that key last, and whether it had computed the handle. */
  readonly filings = new Map<string, Author & { isMaker: boolean }>();
  /** The name of the operation that made each handle. */
  readonly makers = new Map<bigint, string>();
  /** The handles with an input or a random draw behind them. */
  readonly secrets = new Set<bigint>();
  /** Each lasting grant, as the handle and the account, if it is not to everyone. */
  private readonly granted = new Set<string>();
  /** The handles that everyone could read before the stranger came. */
  readonly published = new Set<bigint>();

  constructor(private readonly state: ClosedState) {
    const { journal } = state;
    this.numbers = new Lists(journal);
    this.ids = new Lists(journal);
    this.holders = new Lists(journal);
    this.handles = new Lists(journal);
    this.keys = new Lists(journal);
  }

  isHandle(word: bigint): boolean {
    return mayBeHandle(word) && this.state.plaintextOf(word) !== undefined;
  }

  /** By the calls before one that is being looked at. */
  wasGranted(handle: bigint, account: string): boolean {
    return this.granted.has(`${handle} ${account}`) || this.granted.has(`${handle} `);
  }

  note(sent: Sent): void {
    this.noteHandles(sent);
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

  private noteHandles({ transaction, trace }: Sent): void {
    const { journal } = this.state;
    for (const { name, handle, operands } of trace.operations) {
      journal.set(this.makers, handle, name);
      if (name === "input" || name === "random" || operands.some((operand) => this.secrets.has(operand)))
        journal.add(this.secrets, handle);
    }
    for (const { kind, handle, account, by } of trace.grants) {
      if (kind === "lasting" || kind === "public") journal.add(this.granted, `${handle} ${account ?? ""}`);
      if (kind !== "transient") this.handles.add(by, { handle }, String(handle));
      if (/^(public|decrypt)$/.test(kind) && transaction.from !== STRANGER) journal.add(this.published, handle);
    }
  }

  private noteWrites({ transaction, call, trace }: Sent): void {
    const { journal } = this.state;
    const author = { entrance: call?.entrance, from: transaction.from.toLowerCase(), trace };
    for (const write of trace.writes.values()) {
      const { address, key, word } = write;
      const path = trace.paths.of(write);
      const isHandle = this.isHandle(word);
      const { keys } = path;
      journal.set(this.authors, key, author);
      if (isHandle && !this.founders.has(key) && this.state.plaintextOf(word) !== 0n)
        journal.set(this.founders, key, author);
      if (isHandle) this.handles.add(address, { handle: word, slot: key }, key);
      if (keys.length > 0) this.keys.add(`${address} ${path.mapping}`, keys);
      for (const each of keys) {
        if (!path.accounts.some((account) => BigInt(account) === each)) this.ids.add(address, each);
        else if (isHandle) this.holders.add(address, each);
        if (!mayBeHandle(each)) continue;
        const isMaker = trace.operations.some(({ handle }) => handle === each);
        journal.set(this.filings, `${address} ${each}`, { ...author, isMaker });
      }
    }
  }

  private noteWord(address: string, word: bigint, now: number): void {
    if (word === 0n || isTimeLike(word, now)) return;
    if (word >> 128n === 0n) this.numbers.add(address, word);
    else if (word >> 240n !== 0n && BigInt.asUintN(32, word) !== 0n && !this.isHandle(word))
      this.ids.add(address, word);
  }
}
