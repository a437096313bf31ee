import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import { Campaign } from "../engines/calls/campaign";
import { usesFhe } from "../engines/calls/reach";
import { tryOtherInputs } from "../engines/inputs/other-inputs";
import { seekWorseWitnesses } from "../engines/inputs/worse-witnesses";
import type { Collector } from "../model/collector";
import { now } from "../model/progress";
import type { CallsMade } from "../model/results";
import { RULES } from "../rules";
import type { ExploreOptions } from "./explore-flags";
import { SearchThread } from "./search-threads";

/** Of the time that the calls have left, the most that the tests' questions get. The rest is for those of the calls. */
const TESTS_SHARE = 2 / 3;

/** What `--explore` does when the tests have ended. It is made before they start, so that its threads are ready by then. */
export class AfterTests {
  private readonly threads: SearchThread[];

  constructor(
    private readonly paths: ProjectPaths,
    private readonly options: ExploreOptions,
  ) {
    const { length } = projectSources(paths)
      .deployable()
      .filter(({ contract }) => usesFhe(contract));
    // This thread is a worker too.
    this.threads = Array.from({ length: Math.min(options.workers, length) - 1 }, () => new SearchThread(paths));
  }

  /**
   * The calls come first, since the solver could take all the time that there is.
   * @param deploys Whether to deploy the contracts that no test did.
   */
  async run(collector: Collector, deploys: boolean): Promise<CallsMade> {
    const { milliseconds, seed, calls } = this.options;
    const deadline = now() + milliseconds - collector.results.exploredMs;
    const options = { rules: RULES, deadline, deploys, seed, calls, helpers: this.threads };
    const campaign = new Campaign(projectSources(this.paths), collector, options);
    await campaign.search();
    const answering = { rules: RULES, collector, deadline: now() + TESTS_SHARE * (deadline - now()) };
    await tryOtherInputs(collector.results.questions, answering);
    await seekWorseWitnesses(answering);
    return campaign.conclude();
  }

  stop(): void {
    for (const thread of this.threads) thread.stop();
  }
}
