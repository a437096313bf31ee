import type { Chain } from "../../replay/evm/chain";
import { reasonFor } from "../../replay/evm/not-replayed";
import type { ChainMemory } from "../../replay/recording/chain-memory";
import { BlockLog } from "../engines/calls/block-log";
import { Explorer, type ExplorerSettings } from "../engines/explorer";
import type { Postpone } from "../engines/trials/trials";
import type { Collector } from "../model/collector";
import { now, OUT_OF_TIME, Progress } from "../model/progress";
import { quota } from "../model/quota";
import type { Genesis } from "../model/test-end";
import { RULES } from "../rules";

/** A call to try otherwise. It must run before its block is dropped. */
interface Job {
  title: string;
  tests: string[];
  run(tests: string[]): Promise<void>;
}

/** What the chains of one process share under `--explore`: the budget, and how often each kind has been tried. */
export class Exploration implements ExplorerSettings {
  readonly rules = RULES;
  readonly admits = quota();
  private readonly jobs: Job[] = [];
  private readonly blockLogs: BlockLog[] = [];
  private readonly progress = new Progress();
  private running = Promise.resolve();

  constructor(
    readonly collector: Collector,
    private readonly milliseconds: number,
    /** Runs work so that the running test's timeout does not count it. */
    readonly pauseTest: (work: () => Promise<void>) => Promise<void>,
  ) {}

  on(memory: ChainMemory): Explorer {
    return new Explorer(this, memory.journal);
  }

  blockLogOf(chain: Chain, genesis?: Genesis): BlockLog {
    this.blockLogs.push(new BlockLog(chain, genesis));
    return this.blockLogs.at(-1)!;
  }

  readonly postpone: Postpone = (title, run) => void this.jobs.push(this.collector.credit({ title, run, tests: [] }));

  /** For the end of a test, and for a chain that is about to drop blocks. */
  finishTrials(): Promise<void> {
    this.noteTestEnds();
    if (this.jobs.length > 0) this.running = this.running.then(() => this.pauseTest(() => this.runJobs()));
    return this.running;
  }

  /** For a process that is ending. */
  dropTrials(): void {
    this.noteTestEnds();
    for (const { title, tests } of this.jobs.splice(0))
      this.collector.addNotExplored(title, "the process that sent it ended first", tests);
  }

  private noteTestEnds(): void {
    const { collector } = this;
    for (const end of this.blockLogs.flatMap((blockLog) => blockLog.endTest() ?? []))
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
