import type { Provider } from "../../mocks/rpc";
import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import { ignoreFaults } from "../facts/ignores";
import { Collector } from "../model/collector";
import type { Finding } from "../model/finding";
import { Progress } from "../model/progress";
import { emptyResults, type Results } from "../model/results";
import { formatFinding, formatNotChecked, formatToReview } from "../report/terminal";
import { RULES } from "../rules";
import { findingAt } from "../severity/ranking";
import { leaveResults, readSettings } from "./exchange";
import type { Exploration } from "./exploration";
import { Watcher } from "./watcher";

/** One for each process, whatever the number of its chains. */
export const collector = new Collector();

const progress = new Progress();

let exchange: string | undefined;
let exploration: Exploration | undefined;
let pauseTest: Exploration["pauseTest"] = (work) => work();

/**
 * A watcher for one chain.
 * @param folder Where `cofhe:check` gathers results. Without it, findings are printed as they happen.
 */
export async function watchChain(provider: Provider, paths: ProjectPaths, folder?: string): Promise<Watcher> {
  const sources = projectSources(paths);
  const { exploreMs } = folder ? readSettings(folder) : {};
  const explore = exploreMs === undefined ? undefined : await import("./exploration");
  if (folder && exchange === undefined) {
    const transaction = (): void => progress.report(`${collector.results.transactions} transactions checked`);
    collector.listener = { finding() {}, notChecked() {}, transaction };
    process.on("exit", handOver);
  }
  if (folder && folder !== exchange) {
    exchange = folder;
    exploration = explore && new explore.Exploration(collector, exploreMs!, (work) => pauseTest(work));
  }
  const printed: Finding[] = [];
  collector.listener ??= {
    finding(key) {
      const finding = findingAt(key, collector.results);
      if (finding.review) return console.error(`To review: ${formatToReview(finding)}`);
      printed.push(finding);
      console.error(`\n${formatFinding(finding, printed)}\n`);
    },
    notChecked: (subject, reason) => console.error(`Not checked: ${formatNotChecked({ subject, reason })}`),
    transaction() {
      if (collector.results.transactions > 1) return;
      for (const fault of ignoreFaults(sources.files(), RULES)) console.error(`Error: ${fault}`);
    },
  };
  return new Watcher(provider, sources, collector, exploration);
}

/** @param pause Runs work that the test's timeout is not to count. */
export function startTest(title: string, pause?: Exploration["pauseTest"]): void {
  collector.startTest(title);
  pauseTest = pause ?? pauseTest;
  progress.restart();
}

/** Tries the calls that have waited for a moment at which no test is timed. */
export async function finishTrials(): Promise<void> {
  await exploration?.finishTrials();
}

/** Leaves this process's results where the task will find them. Tests may run in several processes. */
export function handOver(): void {
  if (exchange === undefined) return;
  collector.endTests();
  exploration?.dropTrials();
  leaveResults(exchange, collector.results);
}

/** This process's results, for the task that runs in it. It then starts from nothing. */
export async function takeResults(): Promise<Results> {
  await finishTrials();
  collector.endTests();
  const own = collector.results;
  collector.results = emptyResults();
  return own;
}
