import { plural } from "../check/model/words";
import { Progress } from "../check/model/progress";
import { readSettings } from "../check/run/exchange";
import { collector } from "../check/run/session";
import { printable } from "../protocol/text";
import { type ProjectPaths, projectSources } from "../sources/project-sources";
import type { ForgeConfig } from "./forge";
import { resultsIn } from "./forge-output";
import { Suite } from "./run/suite";
import type { Following } from "./run/test-chain";
import { titleOf } from "./trace";

export type Counts = Record<"run" | "failed" | "checked", number>;

/**
 * Runs each test again under the checker.
 * @param file Has forge's results.
 */
export async function followTests(
  file: number,
  paths: ProjectPaths,
  config: ForgeConfig,
  exchange: string,
): Promise<Counts> {
  const sources = projectSources(paths);
  const settings = readSettings(exchange);
  const { exploreMs } = settings;
  const explore = exploreMs === undefined ? undefined : await import("../check/run/exploration");
  const exploration = explore && new explore.Exploration(collector, exploreMs!, (work) => work());
  const invariants = explore && new (await import("./invariants/subjects")).Subjects(sources, collector);
  const functions = sources.everyFile().flatMap(({ outline }) => outline.functions);
  const names = new Map(functions.map(({ selector, name }) => [`0x${selector}`, name]));
  const following: Following = {
    config,
    sources,
    collector,
    exploration,
    nameOf: (selector) => names.get(selector) ?? selector,
  };

  const progress = new Progress();
  const counts = { run: 0, failed: 0, checked: 0 };
  let suite: Suite | undefined;
  for (const result of resultsIn(file)) {
    if (result.status === "Skipped") continue;
    if (result.status === "Failure") {
      console.log(printable(`Failed: ${titleOf(result)}: ${result.reason ?? "forge gives no reason"}`));
      counts.failed++;
    }
    if (suite?.name !== result.suite) {
      await suite?.end();
      suite = new Suite(result.suite, following, invariants);
    }
    if (await suite.follow(result)) counts.checked++;
    progress.report(`${plural(++counts.run, "test")} followed`);
  }
  await suite?.end();
  const { run, failed, checked } = counts;
  console.log(`${plural(run, "test")}: ${run - failed} passed, ${failed} failed, ${checked} checked in full.`);
  if (invariants?.all.size)
    await (await import("./invariants/search")).searchInvariants([...invariants.all], collector, settings);
  return counts;
}
