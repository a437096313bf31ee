import path from "node:path";
import { Worker } from "node:worker_threads";
import { messageOf } from "../protocol/text";
import type { TfheJobs } from "./tfhe-jobs";

/** One worker thread with TFHE loaded. It takes one job at a time. */
export class TfheThread {
  // No execArgv: the main thread's loaders, such as ts-node, are not wanted here.
  private readonly worker = new Worker(path.join(__dirname, "tfhe-worker.js"), { execArgv: [] });
  private readonly death: Promise<never>;
  alive = true;

  constructor() {
    this.death = new Promise((_, reject) => {
      const die = (reason: string): void => {
        this.alive = false;
        reject(new Error(`the TFHE worker stopped: ${reason}`));
      };
      this.worker.once("error", (error) => die(messageOf(error)));
      this.worker.once("exit", (code) => die(`exit code ${code}`));
    });
    // Dying while idle fails no job.
    this.death.catch(() => undefined);
  }

  run<Job extends keyof TfheJobs>(job: Job, ...args: Parameters<TfheJobs[Job]>): Promise<ReturnType<TfheJobs[Job]>> {
    const answer = new Promise<ReturnType<TfheJobs[Job]>>((resolve) => this.worker.once("message", resolve));
    this.worker.postMessage({ job, args });
    return Promise.race([answer, this.death]);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
