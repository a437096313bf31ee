import type { ProjectSources } from "../../../sources/project-sources";
import { labels } from "../../facts/actors";
import type { Candidate } from "../../model/finding";
import { now } from "../../model/progress";
import type { Results } from "../../model/results";
import type { Conclusion } from "./candidate-pool";
import { ContractSearch, type SearchSettings } from "./contract-search";
import type { Rule } from "./hook";
import type { Job } from "./plan";
import { Risks } from "./risks";
import { type FunctionRecord, OutOfTime, type SearchContext, SearchLog } from "./search-log";

// What a thread is told, and what it answers, is plain data.

export interface Assignment extends SearchSettings, Pick<SearchContext, "tests" | "deadline"> {
  jobs: Job[];
  intended: Set<string>;
  labels: Map<string, string>;
  threads: number;
  /** Shared. For each job, the number of the thread that has taken it, from 1 on. */
  takers: Int32Array;
  /** Shared. Its one number counts the calls. */
  counter: Int32Array;
}

export interface JobResult extends Pick<Results, "calls" | "ignored" | "notExplored" | "ran"> {
  /** The job's index. */
  job: number;
  candidates: Candidate[];
  functions: FunctionRecord[];
  dropped: number;
  isCutShort: boolean;
}

/** One thread's part of a campaign. */
export interface Searcher {
  /** Takes jobs until none is left. */
  search(assignment: Assignment, thread: number): Promise<void>;
  conclude(conclusion: Conclusion): Promise<JobResult[]>;
}

/** Does that in this thread. */
export class LocalSearcher implements Searcher {
  private readonly taken: Array<{ job: number; log: SearchLog; isCutShort: boolean }> = [];

  constructor(
    private readonly sources: ProjectSources,
    private readonly rules: Rule[],
    private readonly onSent?: SearchContext["onSent"],
  ) {}

  async search(assignment: Assignment, thread: number): Promise<void> {
    const { sources, rules, taken } = this;
    const { jobs, intended, tests, deadline, takers, counter, threads } = assignment;
    for (const [address, label] of assignment.labels) labels.set(address, label);
    const codes = sources.deployable();
    const risks = new Risks(rules, intended);
    const onSent: SearchContext["onSent"] = (sent, world) => (Atomics.add(counter, 0, 1), this.onSent?.(sent, world));
    const halfway = (now() + deadline) / 2;
    let sweepsMs = 0;
    for (const [index, job] of jobs.entries()) {
      if (Atomics.compareExchange(takers, index, 0, thread) !== 0) continue;
      const log = new SearchLog({ rules, sources, risks, tests, deadline, onSent });
      const search = new ContractSearch(job, log, codes, assignment);
      const start = now();
      let isCutShort = start > deadline;
      try {
        if (!isCutShort) await search.sweep();
        sweepsMs += now() - start;
        // When time is short, it is kept for the sweeps that are left.
        const jobsLeft = takers.filter((taker) => taker === 0).length;
        await search.walk(Math.max(halfway, deadline - (sweepsMs / (taken.length + 1)) * (jobsLeft / threads)));
      } catch (error) {
        if (!(error instanceof OutOfTime)) throw error;
        isCutShort = true;
      }
      log.dropWorld();
      taken.push({ job: index, log, isCutShort });
    }
  }

  async conclude(conclusion: Conclusion): Promise<JobResult[]> {
    const results: JobResult[] = [];
    for (const { job, log, isCutShort } of this.taken.splice(0)) {
      const candidates = await log.pool.conclude(conclusion);
      const { calls, ignored, notExplored, ran } = log.collector.results;
      const functions = log.functionRecords();
      results.push({ job, calls, ignored, notExplored, ran, candidates, functions, dropped: log.dropped, isCutShort });
      log.dropWorld();
    }
    return results;
  }
}
