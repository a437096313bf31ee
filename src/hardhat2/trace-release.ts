/** The simulator records some tens of megabytes in this time, and a collection takes under a millisecond. */
const BUSY_MS_BETWEEN_COLLECTIONS = 15;

type Collect = (options: { type: "minor" }) => void;

/**
 * Hardhat 2 records every EVM step, and keeps the record until its small JavaScript wrapper is collected. V8 does not
 * see that memory, so FHE transactions would pile up a gigabyte between its collections, all of it slow fresh pages.
 */
export class TraceRelease {
  private busyMs = 0;
  private countedUntil = 0;
  private collect?: Promise<Collect | undefined>;

  async after<Result>(request: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    try {
      return await request();
    } finally {
      const now = performance.now();
      // Requests that overlap count once.
      this.busyMs += now - Math.max(start, this.countedUntil);
      this.countedUntil = now;
      if (this.busyMs > BUSY_MS_BETWEEN_COLLECTIONS) {
        this.busyMs = 0;
        (await (this.collect ??= findCollector()))?.({ type: "minor" });
      }
    }
  }
}

/** V8 gives `gc` to a context that is made while the flag is on, so the user's own globals stay as they are. */
async function findCollector(): Promise<Collect | undefined> {
  const [{ setFlagsFromString }, { runInNewContext }] = await Promise.all([import("node:v8"), import("node:vm")]);
  const exposed = (): Collect | undefined => runInNewContext("globalThis.gc") as Collect | undefined;
  // The user has the flag on, from the command line or since, and it stays on.
  const theirs = exposed();
  if (theirs !== undefined) return theirs;
  setFlagsFromString("--expose-gc");
  const collect = exposed();
  setFlagsFromString("--no-expose-gc");
  return collect;
}
