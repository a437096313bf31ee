import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote } from "../../protocol/text";
import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import { Expectation } from "../access/expectation";
import { ignoreFaults } from "../facts/ignores";
import { Collector } from "../model/collector";
import { isAtLeast, SEVERITIES, type Severity } from "../model/grounds";
import { now } from "../model/progress";
import { type CallsMade, mergeResults } from "../model/results";
import { clearReport, writeReport } from "../report/output-folder";
import { reportOf } from "../report/report";
import { formatReport } from "../report/terminal";
import { RULES } from "../rules";
import { createExchange, resultsIn } from "./exchange";
import { takeResults } from "./session";
import { findTestFiles, type IsTest, namesAllTests } from "./test-files";

export interface CheckFlags {
  testFiles?: string[];
  grep?: string;
  /** The report's folder. */
  out: string;
  strict?: boolean;
  failOn?: string;
  expectAccess?: string;
  explore?: boolean;
  exploreSeconds?: string | number;
}

/** What each Hardhat does in its own way. */
export interface CheckSteps {
  isTest: IsTest;
  /** Where the tests are that can mine a transaction. */
  testFolders: string[];
  compile(): Promise<unknown>;
  /** Runs the tests, whose processes leave their results in `exchange`. Tells whether all passed. */
  test(files: string[], exchange: string): Promise<boolean>;
}

const DEFAULT_SECONDS = 60;
const MOST_SECONDS = 86_400;

/** Runs a project's tests under the checker and reports. Tells whether the command has succeeded. */
export async function runCheck(paths: ProjectPaths, flags: CheckFlags, steps: CheckSteps): Promise<boolean> {
  const { out, strict, expectAccess, grep } = flags;
  const testFiles = findTestFiles(flags.testFiles ?? [], paths.root, steps.isTest);
  requirePattern(grep);
  const exploreMs = budgetOf(flags);
  const failOn = leastSeverityOf(flags);
  if (out.trim() === "") throw new CofheError("InvalidArguments", "--out is empty, and takes a folder.");
  const folder = path.resolve(out);
  const expectation = expectAccess === undefined ? undefined : new Expectation(expectAccess, out);
  clearReport(folder);
  await steps.compile();
  const files = projectSources(paths).files();
  const faults = ignoreFaults(files, RULES).map(printable);
  if (faults.length > 0)
    throw new CofheError("InvalidArguments", `an ignore comment is malformed.\n${faults.join("\n")}`);

  const exchange = createExchange({ exploreMs });
  const collector = new Collector();
  let testsPassed: boolean;
  try {
    testsPassed = await steps.test(testFiles, exchange.path);
    collector.results = resultsIn(exchange.path).reduce(mergeResults, await takeResults());
  } finally {
    exchange.remove();
  }
  const { results } = collector;
  const isWhole = !grep && namesAllTests(flags.testFiles ?? [], paths.root, steps.testFolders);
  let made: CallsMade | undefined;
  if (exploreMs !== undefined) {
    const { Campaign } = await import("../engines/calls/campaign");
    const { tryOtherInputs } = await import("../engines/inputs/other-inputs");
    const { seekWorseWitnesses } = await import("../engines/inputs/worse-witnesses");
    const deadline = now() + exploreMs - results.exploredMs;
    const answering = { rules: RULES, collector, deadline };
    await tryOtherInputs(results.questions, answering);
    await seekWorseWitnesses(answering);
    made = await new Campaign(projectSources(paths), collector, {
      rules: RULES,
      milliseconds: deadline - now(),
      deploys: isWhole,
    }).run();
  }

  const report = reportOf(results, files, { testsPassed, isExplored: exploreMs !== undefined, made });
  console.log(`\n${formatReport(report)}`);
  const isClean = !report.findings.some(({ severity }) => isAtLeast(severity, failOn));
  if (isClean && report.findings.length > 0)
    console.log(`Every finding is below --fail-on ${failOn}, so none fails the run.`);
  const isPartial = report.notChecked.length > 0 || report.transactions === 0;
  if (strict && isPartial) console.log("--strict asks that every transaction is checked, and at least one.");
  const differences = expectation?.differences(report.access, testsPassed && isWhole);
  if (expectation) console.log(differences ? `\n${differences}\n` : `Access is as ${printable(expectAccess!)} has it.`);
  await writeReport(report, folder, paths.root);
  console.log(`Report: ${printable(path.join(out, "index.html"))}`);
  return testsPassed && isClean && !(strict && isPartial) && differences === undefined;
}

function requirePattern(grep = ""): void {
  try {
    new RegExp(grep);
  } catch (error) {
    throw new CofheError(
      "InvalidArguments",
      `--grep takes a regular expression (${printable(messageOf(error))}). Put a backslash before a ( or [ that is meant as text.`,
    );
  }
}

function leastSeverityOf({ failOn = "low" }: CheckFlags): Severity {
  const severity = SEVERITIES.find((each) => each === failOn.trim().toLowerCase());
  if (severity !== undefined) return severity;
  throw new CofheError("InvalidArguments", `--fail-on is ${quote(failOn)}, and takes high, medium or low.`);
}

function budgetOf({ explore, exploreSeconds: given }: CheckFlags): number | undefined {
  if (given === undefined) return explore ? 1000 * DEFAULT_SECONDS : undefined;
  if (!explore)
    throw new CofheError("InvalidArguments", "--explore-seconds is the budget of --explore. Add --explore.");
  const text = String(given).trim();
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= MOST_SECONDS) return 1000 * Number(text);
  throw new CofheError(
    "InvalidArguments",
    `--explore-seconds is ${quote(text)}, and takes a number of seconds above 0 and up to ${MOST_SECONDS}.`,
  );
}
