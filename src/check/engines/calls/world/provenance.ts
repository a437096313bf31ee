import { mayBeHandle } from "../../../../replay/recording/task-manager";
import type { Call } from "../../../facts/abi/calls";
import { isStrangers } from "../../../facts/actors";
import { LIMITS } from "../search/weights";
import type { Execution } from "./execution";
import type { Load, Tracer } from "./tracer";
import type { WorldState } from "./world-state";

/** A call that wrote a slot. */
export interface Author {
  call?: Call;
  from: string;
  trace: Tracer;
  /** Grows with each transaction. */
  order: number;
}

/** Which call wrote each slot of a world, and what is known of each handle. */
export class Provenance {
  /** By `slotKey`: the call that wrote it last, and the first that put a value other than zero in it. */
  readonly authors = new Map<string, Author>();
  readonly firstAuthors = new Map<string, Author>();
  /** By contract and handle: the call that wrote under that key last, and whether it had computed the handle. */
  readonly filings = new Map<string, Author & { isMaker: boolean }>();
  /** The operation that made each handle, and the call that did so first. */
  readonly makers = new Map<bigint, Tracer["operations"][number] & { author: Author }>();
  /** The handles with an input or a random draw behind them. */
  readonly secrets = new Set<bigint>();
  /** Those who have a lasting grant of each handle. `undefined` is everyone. */
  private readonly readers = new Map<bigint, Array<string | undefined>>();
  /** The handles that everyone could read before the stranger came. */
  readonly published = new Set<bigint>();

  private count = 0;

  constructor(private readonly state: WorldState) {}

  /** By the calls before one that is being looked at. */
  wasGranted(handle: bigint, account: string): boolean {
    return this.readers.get(handle)?.some((reader = account) => reader === account) === true;
  }

  /** By that call or an earlier one. */
  isGranted(handle: bigint, account: string, { grants }: Tracer): boolean {
    const isFor = (grant: Tracer["grants"][number]): boolean =>
      grant.kind === "public" || (grant.kind === "lasting" && grant.account === account);
    return grants.some((grant) => grant.handle === handle && isFor(grant)) || this.wasGranted(handle, account);
  }

  /** Those with a lasting grant, other than everyone. */
  readersOf(handle: bigint): string[] {
    return (this.readers.get(handle) ?? []).flatMap((reader) => reader ?? []);
  }

  /**
   * Some handles and the secrets that they were made from, the nearest first. A long history is cut off.
   * @param pending The operations of a call that is being looked at.
   */
  secretsBehind(
    handles: bigint[],
    pending: Tracer["operations"],
  ): Map<bigint, Tracer["operations"][number] | undefined> {
    const latest = new Map(pending.map((operation) => [operation.handle, operation]));
    const found = new Map<bigint, Tracer["operations"][number] | undefined>();
    const queue = new Set(handles);
    for (const handle of queue) {
      const known = this.secrets.has(handle) && found.size < LIMITS.history ? this.makers.get(handle) : undefined;
      const maker = latest.get(handle) ?? known;
      found.set(handle, maker);
      for (const operand of maker?.operands ?? []) queue.add(operand);
    }
    return found;
  }

  /** The handles whose value a call may be meant to bring: those revealed by what it follows, and those of a request that it deletes. */
  awaitedBy({ loads, writes, operations }: Tracer): bigint[] {
    const grants = loads.flatMap(({ key }) => this.authors.get(key)?.trace.grants ?? []);
    const revealed = grants.flatMap(({ kind, handle }) => (kind === "public" ? handle : []));
    const deleted = [...writes.values()].flatMap(({ before, word }) =>
      word === 0n && this.state.isHandle(before) ? before : [],
    );
    const isUsed = (handle: bigint): boolean => operations.some(({ operands }) => operands.includes(handle));
    return [...new Set([...revealed, ...deleted.filter((handle) => !isUsed(handle))])];
  }

  note(sent: Execution): void {
    const { call, transaction, trace } = sent;
    const author = { call, from: transaction.from.toLowerCase(), trace, order: this.count++ };
    this.noteHandles(author);
    this.noteWrites(author);
  }

  private noteHandles(author: Author): void {
    const { from, trace } = author;
    const { journal } = this.state;
    for (const { name, handle, operands } of trace.operations) {
      if (!this.makers.has(handle)) journal.set(this.makers, handle, { name, handle, operands, author });
      if (name === "input" || name === "random" || operands.some((operand) => this.secrets.has(operand)))
        journal.add(this.secrets, handle);
    }
    for (const { kind, handle, account } of trace.grants) {
      if (kind === "lasting" || kind === "public")
        journal.set(this.readers, handle, [...new Set(this.readers.get(handle)).add(account)]);
      if (/^(public|decrypt)$/.test(kind) && !isStrangers(from)) journal.add(this.published, handle);
    }
  }

  private noteWrites(author: Author): void {
    const { trace } = author;
    const { state } = this;
    const { journal } = state;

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

/**
 * The calls that wrote what these calls read, and so on back.
 * @param counts Which of the slots that were read are followed.
 */
export function prerequisitesOf(
  sources: Author[],
  { authors }: Provenance,
  counts: (load: Load, trace: Tracer) => boolean = () => true,
): Author[] {
  const found = new Set(sources);
  for (const { trace, order } of found) {
    for (const load of found.size < LIMITS.recent ? trace.loads : []) {
      const author = authors.get(load.key);
      if (author !== undefined && author.order < order && counts(load, trace)) found.add(author);
    }
  }
  return [...found].filter((author) => !sources.includes(author));
}
