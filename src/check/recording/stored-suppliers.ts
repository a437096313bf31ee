import type { Supplier } from "./recording";

interface Entry {
  block: number;
  word: bigint;
  supplier?: Supplier;
}

/**
 * The slots of a chain that hold a handle which its supplier had no access to. Storing one does no harm yet, so it is
 * remembered until a later transaction uses it.
 */
export class StoredSuppliers {
  private readonly histories = new Map<string, Entry[]>();

  find(slot: string, word: bigint): Supplier | undefined {
    const last = this.histories.get(slot)?.at(-1);
    return last?.word === word ? last.supplier : undefined;
  }

  note(slot: string, entry: Entry): void {
    const history = this.histories.get(slot) ?? [];
    if (entry.supplier !== undefined || history.at(-1)?.supplier !== undefined) {
      history.push(entry);
      this.histories.set(slot, history);
    }
  }

  /** For a chain that has gone back to a snapshot. */
  forgetAfter(block: number): void {
    for (const [slot, history] of this.histories) {
      while (history.length > 0 && history.at(-1)!.block > block) history.pop();
      if (history.length === 0) this.histories.delete(slot);
    }
  }
}
