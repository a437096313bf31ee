import { Journal } from "../evm/journal";
import type { Supplier } from "./recording";

/** What the checker remembers of a chain from one transaction to the next. A snapshot takes it back too. */
export class ChainMemory {
  /** Every change to what is remembered must go through this. */
  readonly journal = new Journal();

  /**
   * By `slotKey`: handles that their supplier had no access to. Storing one does no harm yet, so it is remembered
   * until a later transaction uses it.
   */
  readonly suppliers = new Map<string, { word: bigint; supplier: Supplier } | undefined>();

  private readonly starts: Array<{ block: number; checkpoint: number }> = [];

  startBlock(block: number): void {
    const checkpoint = this.journal.checkpoint();
    if (this.starts.at(-1)?.checkpoint === checkpoint) this.starts.pop();
    this.starts.push({ block, checkpoint });
  }

  forgetAfter(block: number): void {
    while (this.starts.length > 0 && this.starts.at(-1)!.block > block)
      this.journal.revertTo(this.starts.pop()!.checkpoint);
  }
}
