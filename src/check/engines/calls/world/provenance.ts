import { mayBeHandle } from "../../../../replay/recording/task-manager";
import type { ContractFunction } from "../../../facts/abi/functions";
import { STRANGER } from "../../../facts/actors";
import type { Execution } from "./execution";
import type { Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** A call that wrote a slot. */
export interface Author {
  fn?: ContractFunction;
  from: string;
  trace: Tracer;
}

/** Which call wrote each slot of a world, and what is known of each handle. */
export class Provenance {
  /** By `slotKey`: the call that wrote it last, and the first that put a value other than zero in it. */
  readonly authors = new Map<string, Author>();
  readonly firstAuthors = new Map<string, Author>();
  /** By contract and handle: the call that wrote under that key last, and whether it had computed the handle. */
  readonly filings = new Map<string, Author & { isMaker: boolean }>();
  /** The name of the operation that made each handle. */
  readonly makers = new Map<bigint, string>();
  /** The handles with an input or a random draw behind them. */
  readonly secrets = new Set<bigint>();
  /** Those who have a lasting grant of each handle. `undefined` is everyone. */
  private readonly readers = new Map<bigint, Array<string | undefined>>();
  /** The handles that everyone could read before the stranger came. */
  readonly published = new Set<bigint>();

  constructor(private readonly state: WorldState) {}

  /** By the calls before one that is being looked at. */
  wasGranted(handle: bigint, account: string): boolean {
    return this.readers.get(handle)?.some((reader = account) => reader === account) === true;
  }

  note(sent: Execution): void {
    this.noteHandles(sent);
    this.noteWrites(sent);
  }

  private noteHandles({ transaction, trace }: Execution): void {
    const { journal } = this.state;
    for (const { name, handle, operands } of trace.operations) {
      journal.set(this.makers, handle, name);
      if (name === "input" || name === "random" || operands.some((operand) => this.secrets.has(operand)))
        journal.add(this.secrets, handle);
    }
    for (const { kind, handle, account } of trace.grants) {
      if (kind === "lasting" || kind === "public")
        journal.set(this.readers, handle, [...new Set(this.readers.get(handle)).add(account)]);
      if (/^(public|decrypt)$/.test(kind) && transaction.from !== STRANGER) journal.add(this.published, handle);
    }
  }

  private noteWrites({ transaction, call, trace }: Execution): void {
    const { state } = this;
    const { journal } = state;
    const author = { fn: call?.fn, from: transaction.from.toLowerCase(), trace };
    for (const write of trace.writes.values()) {
      const { address, key, word } = write;
      journal.set(this.authors, key, author);
      if (!this.firstAuthors.has(key) && state.isHandle(word) && state.plaintextOf(word) !== 0n)
        journal.set(this.firstAuthors, key, author);
      for (const each of trace.paths.of(write).keys.filter(mayBeHandle)) {
        const isMaker = trace.operations.some(({ handle }) => handle === each);
        journal.set(this.filings, `${address} ${each}`, { ...author, isMaker });
      }
    }
  }
}
