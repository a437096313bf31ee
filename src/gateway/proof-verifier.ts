import { messageOf } from "../protocol/text";
import { HttpError } from "./http-error";
import type { Keys, TfheJobs } from "./tfhe-jobs";
import { TfheThread } from "./tfhe-thread";

export const MOST_QUEUED_PROOFS = 8;
const LONGEST_VERIFICATION_MS = 60_000;

/** Verifies proofs in turn on a worker thread, and starts a new worker when one has died. */
export class ProofVerifier {
  private current?: { thread: TfheThread; publicKey: Promise<Uint8Array> };
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;
  private stopped = false;

  constructor(private readonly keys: Keys) {
    this.started();
  }

  publicKey(): Promise<Uint8Array> {
    return this.started().publicKey;
  }

  async verify(proof: Uint8Array, candidates: Uint8Array[]): Promise<ReturnType<TfheJobs["verify"]>> {
    if (this.queued >= MOST_QUEUED_PROOFS)
      throw new HttpError(429, `${MOST_QUEUED_PROOFS} proofs are waiting already. Try again shortly.`);
    this.queued++;
    const result = this.queue.then(() => this.verifyNow(proof, candidates)).finally(() => this.queued--);
    this.queue = result.catch(() => undefined);
    return result;
  }

  /** Ends the worker. The next request starts another. */
  async stopWorker(): Promise<void> {
    await this.current?.thread.stop();
  }

  close(): Promise<void> {
    this.stopped = true;
    return this.stopWorker();
  }

  private async verifyNow(proof: Uint8Array, candidates: Uint8Array[]): Promise<ReturnType<TfheJobs["verify"]>> {
    const { thread, publicKey } = this.started();
    await publicKey;
    const deadline = setTimeout(() => void thread.stop(), LONGEST_VERIFICATION_MS);
    try {
      return await thread.run("verify", proof, candidates);
    } catch (error) {
      throw new HttpError(400, `The proof could not be verified (${messageOf(error)}). If it is sound, send it again.`);
    } finally {
      clearTimeout(deadline);
    }
  }

  private started(): { thread: TfheThread; publicKey: Promise<Uint8Array> } {
    if (this.stopped) throw new HttpError(503, "The gateway is stopping.");
    if (!this.current?.thread.alive) {
      const thread = new TfheThread();
      this.current = { thread, publicKey: thread.run("loadKeys", this.keys) };
      // The requests that need the keys report this.
      this.current.publicKey.catch(() => undefined);
    }
    return this.current;
  }
}
