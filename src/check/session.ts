import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Provider } from "../mocks/rpc";
import { type ProjectPaths, projectSources } from "../sources/project-sources";
import { Collector } from "./collector";
import { ignoreFaults } from "./ignores";
import { Progress } from "./progress";
import { formatFinding, formatNotChecked } from "./report/terminal";
import { emptyResults, mergeResults, type Results } from "./results";
import { RUN_VARIABLE } from "./switch";
import { Watcher } from "./watcher";

/** One for each process, whatever the number of its chains. */
export const collector = new Collector();

const progress = new Progress();
const ownFile = `${randomUUID()}.json`;

/** A watcher for one chain. Under `cofhe:check` its results go to the report, and otherwise to the terminal. */
export function watchChain(provider: Provider, paths: ProjectPaths): Watcher {
  const sources = projectSources(paths);
  if (collector.listener === undefined && process.env[RUN_VARIABLE]) {
    const transaction = (): void => progress.report(`${collector.results.transactions} transactions checked`);
    collector.listener = { finding() {}, notChecked() {}, transaction };
    process.on("exit", handOver);
  }
  collector.listener ??= {
    finding: (finding) => console.error(`\n${formatFinding(finding)}\n`),
    notChecked: (subject, reason) => console.error(`Not checked: ${formatNotChecked({ subject, reason })}`),
    transaction() {
      if (collector.results.transactions > 1) return;
      for (const fault of sources.files().flatMap(ignoreFaults)) console.error(`Error: ${fault}`);
    },
  };
  return new Watcher(provider, sources, collector);
}

export function startTest(title: string): void {
  collector.startTest(title);
  progress.restart();
}

/** Leaves this process's results where the task will find them. Tests may run in several processes. */
export function handOver(): void {
  const folder = process.env[RUN_VARIABLE];
  if (folder && existsSync(folder)) writeFileSync(path.join(folder, ownFile), JSON.stringify(collector.results));
}

/** The results of every process of a run. This process then starts from nothing. */
export function gather(folder: string): Results {
  handOver();
  collector.results = emptyResults();
  return readdirSync(folder)
    .map((name) => JSON.parse(readFileSync(path.join(folder, name), "utf8")) as Results)
    .reduce(mergeResults, emptyResults());
}
