import path from "node:path";
import { Worker } from "node:worker_threads";
import type { ProjectPaths } from "../../sources/project-sources";
import type { Conclusion } from "../engines/calls/candidate-pool";
import type { Assignment, JobResult, Searcher } from "../engines/calls/searcher";

export type Request = { assignment: Assignment; thread: number } | { conclusion: Conclusion };

/** A searcher in a thread of its own. It reads the project's builds as soon as it is made. */
export class SearchThread implements Searcher {
  private readonly worker: Worker;
  private readonly failure: Promise<never>;

  constructor({ root, artifacts, cache, folders }: ProjectPaths) {
    const workerData: ProjectPaths = { root, artifacts, cache, folders };
    this.worker = new Worker(path.join(__dirname, "search-worker.js"), { workerData, execArgv: [] });
    this.failure = new Promise((_, reject) => this.worker.once("error", reject));
    this.failure.catch(() => undefined);
    this.worker.unref();
  }

  search(assignment: Assignment, thread: number): Promise<void> {
    return this.ask({ assignment, thread });
  }

  conclude(conclusion: Conclusion): Promise<JobResult[]> {
    return this.ask({ conclusion });
  }

  stop(): void {
    void this.worker.terminate();
  }

  private ask<Answer>(request: Request): Promise<Answer> {
    this.worker.postMessage(request);
    return Promise.race([new Promise<Answer>((resolve) => this.worker.once("message", resolve)), this.failure]);
  }
}
