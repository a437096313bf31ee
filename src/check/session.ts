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

import { Watcher } from "./watcher";

/** One for each process, whatever the number of its chains. */
export const collector = new Collector();

const progress = new Progress();
const ownFile = `${randomUUID()}.json`;

let exchange: string | undefined;

/**
 * A watcher for one chain.
 * @param folder Where `cofhe:check` gathers results. Without it, findings are printed as they happen.
 */
export function watchChain(provider: Provider, paths: ProjectPaths, folder?: string): Watcher {
  const sources = projectSources(paths);
  if (folder && exchange === undefined) {
    const transaction = (): void => progress.report(`${collector.results.transactions} transactions checked`);
    collector.listener = { finding() {}, notChecked() {}, transaction };
    process.on("exit", handOver);
  }
  exchange = folder || exchange;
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
  if (exchange === undefined || !existsSync(exchange)) return;
  collector.endTests();
  writeFileSync(path.join(exchange, ownFile), JSON.stringify(collector.results));
}

/** The results of every process of a run. This process then starts from nothing. */
export function gather(folder: string): Results {
  collector.endTests();
  const own = collector.results;
  collector.results = emptyResults();
  return readdirSync(folder)
    .filter((name) => name !== ownFile)
    .map((name) => JSON.parse(readFileSync(path.join(folder, name), "utf8")) as Results)
    .reduce(mergeResults, own);
}
