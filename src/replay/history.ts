import type { Step } from "../circuit/circuit";
import type { Journal } from "./evm/journal";

/** How a handle came about. A `Note` is whatever else the history's owner knows of it. */
export type Link<Note> = Omit<Step, "value"> & Note;

export type Dated<Note> = Link<Note> & {
  /** Grows with each handle. */
  order: number;
  /** How many transactions have had a part in it. Zero if nothing that may vary is behind it. */
  age: number;
};

/** What each handle of one chain was made from, and what was made from it. A journal takes it back with a snapshot. */
export class History<Note> {
  private readonly links = new Map<bigint, Dated<Note>>();
  /** The handles that were made from each one that may vary. A constant, which unrelated results share, has none. */
  private readonly users = new Map<bigint, bigint[]>();
  /** The order at each transaction of which nothing is known. */
  private readonly gaps: number[] = [];
  private count = 0;

  constructor(protected readonly journal: Journal) {}

  /**
   * Adds the operations of one transaction. Equal ones give equal handles, and the first is kept.
   * @param leafOf For an operand that nothing here has made.
   */
  add(operations: Array<Link<Note>>, leafOf: (handle: bigint) => Link<Note>): void {
    const { journal, links, users } = this;
    const first = this.count;
    const put = (link: Link<Note>): void => {
      for (const operand of link.operands) if (!links.has(operand)) put(leafOf(operand));
      const varying = link.operands.map((operand) => this.linkOf(operand)).filter(({ age }) => age > 0);
      const age = Math.max(link.isFree ? 1 : 0, ...varying.map(({ age, order }) => age + Number(order < first)));
      journal.set(links, link.handle, { ...link, order: this.count++, age });
      for (const { handle } of varying) {
        if (!users.has(handle)) journal.set(users, handle, []);
        journal.append(users.get(handle)!, link.handle);
      }
    };
    // A handle from before a fork is a leaf until it is computed again.
    for (const link of operations)
      if ((links.get(link.handle)?.operands.length ?? -1) < link.operands.length) put(link);
  }

  /** A transaction that was not seen may have read any earlier value, so none of those may vary any more. */
  noteGap(): void {
    this.journal.append(this.gaps, this.count);
  }

  has(handle: bigint): boolean {
    return this.links.has(handle);
  }

  linkOf(handle: bigint): Dated<Note> {
    const link = this.links.get(handle)!;
    return link.order < (this.gaps.at(-1) ?? 0) ? { ...link, operands: [], isFree: false, age: 0 } : link;
  }

  /** All that shares an input with these handles, in order, or nothing if that is more than `limit`. */
  around(handles: readonly bigint[], limit: number): Array<Dated<Note>> | undefined {
    const reached = new Set(handles);
    const found: Array<Dated<Note>> = [];
    for (const handle of reached) {
      const link = this.linkOf(handle);
      if (found.push(link.age === 0 ? { ...link, operands: [] } : link) > limit) return undefined;
      if (link.age > 0) for (const other of [...link.operands, ...(this.users.get(handle) ?? [])]) reached.add(other);
    }
    return found.sort((a, b) => a.order - b.order);
  }
}
