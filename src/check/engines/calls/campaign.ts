import { clearInterval, setInterval } from "node:timers";
import { groupBy } from "../../../protocol/lists";
import type { CompiledContract } from "../../../sources/compiled-code";
import type { ProjectSources } from "../../../sources/project-sources";
import { constructorOf, functionsOf } from "../../facts/abi/functions";
import { labels } from "../../facts/actors";
import type { Collector } from "../../model/collector";
import { now, OUT_OF_TIME, Progress } from "../../model/progress";
import { type CallsMade, emptyResults, mergeResults } from "../../model/results";
import { isSymptom, plainerFirst } from "./candidate-pool";
import type { Rule } from "./hook";
import { Planner, productsOf } from "./plan";
import { fheFunctionsBehind } from "./reach";
import { Risks } from "./risks";
import type { FunctionRecord, SearchContext } from "./search-log";
import { EFFORT } from "./search/weights";
import { type Assignment, type JobResult, LocalSearcher, type Searcher } from "./searcher";

export interface CampaignOptions {
  rules: Rule[];
  /** As `now` counts. */
  deadline: number;
  /** Whether to deploy the contracts that no test did. If only some tests ran, another may. */
  deploys?: boolean;
  seed?: number;
  /** For each function, in the random walks. */
  calls?: number;
  /** Other threads, which share the work with this one. */
  helpers?: Searcher[];
  /** Told of each call that this thread makes. */
  onSent?: SearchContext["onSent"];
}

const PROGRESS_MS = 1000;
const NOT_DEPLOYED = "was not called, as only some tests ran, and none of them deploys its contract";

/** Makes the calls that no test made, when all tests have ended. */
export class Campaign {
  private readonly made: CallsMade = { count: 0, dropped: 0, ran: {}, stops: {} };
  private readonly progress = new Progress();
  /** This thread's, and the helpers that have taken a job. */
  private searchers: Searcher[] = [];

  constructor(
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
    private readonly options: CampaignOptions,
  ) {}

  /** Makes the calls. It leaves a share of the time for what comes after. */
  async search(): Promise<void> {
    const { rules, helpers = [], onSent } = this.options;
    const assignment = await this.assignment();
    const { takers, counter } = assignment;
    const report = (): void => this.progress.report(`${counter[0].toLocaleString("en")} calls made that no test made`);
    const own = new LocalSearcher(this.sources, rules, (sent, world) => (report(), onSent?.(sent, world)));
    const searches = helpers.map((helper, index) => helper.search(assignment, 2 + index));
    // A thread that is still starting when all jobs are taken is not waited for, and may fail unheard.
    for (const search of searches) search.catch(() => undefined);
    await own.search(assignment, 1);
    const hasJob = (_: unknown, index: number): boolean => takers.includes(2 + index);
    // This thread's comes last, as it does not return until it has to wait.
    this.searchers = [...helpers.filter(hasJob), own];
    await this.reporting(report, Promise.all(searches.filter(hasJob)));
    this.made.count = counter[0];
  }

  /** Asks about other inputs for those calls, and adds each finding with its shortest witness. */
  async conclude(): Promise<CallsMade> {
    const { collector, made } = this;
    const { rules, deadline } = this.options;
    const { findings, ignored } = collector.results;
    const concluding = this.searchers.map((each) => each.conclude({ findings, ignored, deadline }));
    const report = (): void => this.progress.report("shrinking the witnesses");
    const results = (await this.reporting(report, Promise.all(concluding))).flat().sort((a, b) => a.job - b.job);

    for (const { calls, ignored, notExplored, ran, dropped } of results) {
      mergeResults(collector.results, { ...emptyResults(), calls, ignored, notExplored });
      Object.assign(made.ran, ran);
      made.dropped += dropped;
    }
    if (results.some(({ isCutShort }) => isCutShort)) made.cutShort = OUT_OF_TIME;
    if (made.cutShort !== undefined) collector.addNotExplored("Calls that no test made", made.cutShort, []);
    this.addRefusals(results);

    // A cause may have been found in another contract's search.
    const candidates = results.flatMap((result) => result.candidates).sort(plainerFirst);
    const titlesOf = (key: string): string[] =>
      collector.titlesOf(
        key,
        candidates.filter((each) => each.key === key),
      );
    const keys = candidates.map(({ key }) => key);
    for (const candidate of candidates)
      if (!isSymptom(candidate, rules, keys, titlesOf)) collector.addCandidate(candidate);
    return made;
  }

  private async assignment(): Promise<Assignment> {
    const { sources, collector, options } = this;
    const { rules, deploys, seed = 1, calls = EFFORT.calls, helpers = [] } = options;
    const deadline = options.deadline - EFFORT.timeKept * (options.deadline - now());
    const risks = new Risks(rules);
    const planner = new Planner(sources, collector, risks);
    const isPlanned = await planner.learnFromTests(deadline);
    if (!isPlanned) this.made.cutShort = OUT_OF_TIME;
    const missing = isPlanned ? planner.missing() : [];
    if (!deploys) this.leaveOut(missing);
    const jobs = planner.jobs(deploys ? missing : []);

    const { ends, ran } = collector.results;
    const shared = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
    return {
      jobs,
      ends,
      seed,
      calls,
      deadline,
      intended: risks.intended,
      labels,
      time: Math.floor(now() / 1000),
      tests: { calls: collector.results.calls, ran },
      threads: 1 + helpers.length,
      takers: shared(jobs.length),
      counter: shared(1),
    };
  }

  private leaveOut(contracts: CompiledContract[]): void {
    const all = this.sources.deployable().map(({ contract }) => contract);
    for (const contract of contracts.flatMap((each) => [each, ...productsOf(each, all)]))
      for (const fn of [constructorOf(contract), ...functionsOf(contract)])
        for (const key of fheFunctionsBehind(fn)) this.made.stops[key] ??= `${fn.title} ${NOT_DEPLOYED}`;
  }

  private addRefusals(results: JobResult[]): void {
    const records = results.flatMap(({ functions }) => functions);
    const progressOf = ({ refusal }: FunctionRecord): number => Math.min(refusal?.progress ?? -1, Number.MAX_VALUE);
    const furthestLast = records.toSorted((a, b) => progressOf(a) - progressOf(b));
    for (const { behind, refusal } of furthestLast)
      for (const key of refusal ? behind : []) this.made.stops[key] = refusal!.reason;
    for (const same of groupBy(furthestLast, ({ id }) => id).values()) {
      const { refusal } = same.at(-1)!;
      if (refusal && same.some(({ isTested }) => isTested) && !same.some(({ hasSucceeded }) => hasSucceeded))
        this.collector.addNotExplored("A function that tests ran, and no made-up call could", refusal.reason, []);
    }
  }

  private reporting<Result>(report: () => void, work: Promise<Result>): Promise<Result> {
    const timer = setInterval(report, PROGRESS_MS);
    return work.finally(() => clearInterval(timer));
  }
}
