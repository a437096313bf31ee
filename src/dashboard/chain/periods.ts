/** The time from one snapshot of the chain to the next. */
export interface Period {
  /** The id of the snapshot that began it. The first has none. */
  snapshot?: number;
  isUndone: boolean;
}

/** Tells which reads and estimates a revert or a reset has undone. They are in no block, so the chain cannot. */
export class Periods {
  private readonly all: Period[] = [];

  get current(): Period {
    if (this.all.length === 0) this.begin();
    return this.all.at(-1)!;
  }

  begin(snapshot?: number): void {
    this.all.push({ snapshot, isUndone: false });
  }

  /** A snapshot that is not known was taken before all of them. */
  undoSince(snapshot?: number): void {
    const index = this.all.findLastIndex((period) => period.snapshot === snapshot);
    for (const period of this.all.splice(Math.max(0, index))) period.isUndone = true;
  }
}
