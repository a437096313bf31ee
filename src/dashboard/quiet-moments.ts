import { performance } from "node:perf_hooks";
import { setTimeout as pause } from "node:timers/promises";

/** A client's next request often follows its last within this. */
const LULL_MS = 5;
/** On a node that is never idle so long, one job is still started this often. */
const PATIENCE_MS = 25;

/** Runs the dashboard's requests to the chain one at a time, and only between those of the node's clients. */
export class QuietMoments {
  private readonly jobs: Array<() => Promise<void>> = [];
  private running?: Promise<void>;
  private timer?: NodeJS.Timeout;
  private open = 0;
  private lastRequest = 0;
  private lastJob = 0;

  /** @param job It must not reject. */
  add(job: () => Promise<void>): void {
    this.jobs.push(job);
    this.next();
  }

  async around<Result>(request: () => Promise<Result>): Promise<Result> {
    this.open++;
    // The chain serves one request at a time anyway, and a job that overlapped this one would show in the node's log.
    // The wait has a limit because on Hardhat 3 this may be a request that the job itself has led to.
    if (this.running !== undefined) await Promise.race([this.running, pause(LULL_MS)]);
    try {
      return await request();
    } finally {
      this.open--;
      this.lastRequest = performance.now();
      this.next();
    }
  }

  private next(): void {
    if (this.running !== undefined || this.open > 0 || this.jobs.length === 0) return;
    const now = performance.now();
    const wait = Math.min(this.lastRequest + LULL_MS, this.lastJob + PATIENCE_MS) - now;
    clearTimeout(this.timer);
    if (wait > 0) return void (this.timer = setTimeout(() => this.next(), Math.ceil(wait)));
    this.lastJob = now;
    // After the answer that has just been worked out is on its way.
    this.running = new Promise((resolve) => setImmediate(resolve)).then(this.jobs.shift()).then(() => {
      this.running = undefined;
      this.next();
    });
  }
}
