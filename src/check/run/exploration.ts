import type { ProjectSources } from "../../sources/project-sources";
import type { Collector } from "../model/collector";
import { reasonFor } from "../../replay/evm/not-replayed";
import { now, Progress } from "../model/progress";
import type { ChainMemory } from "../../replay/recording/chain-memory";
import type { Chain } from "../../replay/evm/chain";
import { Tape } from "../engines/calls/block-log";
import { admitter } from "../model/quota";
import { Explorer, type Shared } from "../engines/chain-checker";
import { OUT_OF_TIME } from "../engines/inputs/other-inputs";

/** A call to try otherwise. It must run before its block is dropped. */
interface Job {
  title: string;
  tests: string[];
  run(tests: string[]): Promise<void>;
}

/** What the chains of one process share under `--explore`: the budget, and how often each kind has been tried. */
export class Exploration implements Shared {
  readonly admits = admitter();
  private readonly jobs: Job[] = [];
  private readonly tapes: Tape[] = [];
  private readonly progress = new Progress();
  private running = Promise.resolve();

  constructor(
    readonly sources: ProjectSources,
    readonly collector: Collector,
    private readonly milliseconds: number,
    /** Runs work so that the running test's timeout does not count it. */
    readonly pauseTest: (work: () => Promise<void>) => Promise<void>,
  ) {}

  on(memory: ChainMemory): Explorer {
    return new Explorer(this, memory.journal);
  }

  tapeOf(chain: Chain): Tape {
    this.tapes.push(new Tape(chain));
    return this.tapes.at(-1)!;
  }

  postpone(title: string, run: Job["run"]): void {
    this.jobs.push(this.collector.credit({ title, run, tests: [] }));
  }

  /** For the end of a test, and for a chain that is about to drop blocks. */
  finishTrials(): Promise<void> {
    this.cutTapes();
    if (this.jobs.length > 0) this.running = this.running.then(() => this.pauseTest(() => this.runJobs()));
    return this.running;
  }

  /** For a process that is ending. */
  dropTrials(): void {
    this.cutTapes();
    for (const { title, tests } of this.jobs.splice(0))
      this.collector.addNotExplored(title, "the process that sent it ended first", tests);
  }

  private cutTapes(): void {
    const { collector } = this;
    for (const end of this.tapes.flatMap((tape) => tape.cut() ?? []))
      collector.results.ends.push(collector.credit(end));
  }

  private async runJobs(): Promise<void> {
    const { collector, jobs, progress } = this;
    progress.restart();
    for (let job = jobs.shift(); job !== undefined; job = jobs.shift()) {
      const { title, tests } = job;
      const start = now();
      if (collector.results.exploredMs >= this.milliseconds) collector.addNotExplored(title, OUT_OF_TIME, tests);
      else await job.run(tests).catch((error: unknown) => collector.addNotExplored(title, reasonFor(error), tests));
      collector.results.exploredMs += now() - start;
      progress.report(`${jobs.length} calls left to try otherwise`);
    }
  }
}
