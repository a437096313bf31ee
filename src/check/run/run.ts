import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote } from "../../protocol/text";
import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import { Expectation } from "../access/expectation";
import { ignoreFaults } from "../facts/ignores";
import { Collector } from "../model/collector";
import { type Level, levelOf, LEVELS } from "../model/finding";
import { type Ending, mergeResults } from "../model/results";
import { clearReport, writeReport } from "../report/output-folder";
import { isKnown, reportOf } from "../report/report";
import { formatReport } from "../report/terminal";
import type { TestStyle } from "../report/tests/test-file";
import { RULES } from "../rules";
import { type BaselineFlags, baselineOf } from "./baseline-flags";
import { createExchange, resultsIn, type Settings } from "./exchange";
import { type ExploreFlags, exploreOptionsOf } from "./explore-flags";
import { runLabel } from "./label";
import { takeResults } from "./session";
import { findTestFiles, type IsTest, namesAllTests } from "./test-files";

export interface CheckFlags extends ExploreFlags, BaselineFlags {
  testFiles?: string[];
  grep?: string;
  /** The report's folder. */
  out: string;
  strict?: boolean;
  failOn?: string;
  expectAccess?: string;
}

/** What each Hardhat, and forge, does in its own way. */
export interface CheckSteps {
  /** As it is typed after `npx`, if it is not Hardhat's task. */
  command?: string;
  /** Set if something other than the files and `--grep` leaves tests out. */
  isFiltered?: boolean;
  /** Asked after the tests: whether any could not be followed to its end. */
  hasMissedTests?(): boolean;
  isTest: IsTest;
  /** Where the tests are that can mine a transaction. */
  testFolders: string[];
  /** Absent if the project cannot run tests for Mocha and ethers. */
  testStyle?: TestStyle | "foundry";
  compile(files: string[]): Promise<unknown>;
  /** Runs the tests, whose processes leave their results in `exchange`. Tells whether all passed. */
  test(files: string[], exchange: string): Promise<boolean>;
}

/** The most of the budget that trials may take while the tests run. */
const TRIALS_SHARE = 0.5;

/** Runs a project's tests under the checker and reports. Tells whether the command has succeeded. */
export async function runCheck(paths: ProjectPaths, flags: CheckFlags, steps: CheckSteps): Promise<boolean> {
  const { out, strict, expectAccess, grep, updateBaseline } = flags;

  const testFiles = findTestFiles(flags.testFiles ?? [], paths.root, steps.isTest);
  requirePattern(grep);
  const exploring = exploreOptionsOf(flags);
  const failOn = leastSeverityOf(flags);
  if (out.trim() === "") throw new CofheError("InvalidArguments", "--out is empty, and takes a folder.");
  const folder = path.resolve(out);
  const expectation = expectAccess === undefined ? undefined : new Expectation(expectAccess, out, steps.command);
  const baseline = baselineOf(flags, out);
  const label = runLabel(paths.root, flags, steps.command);
  clearReport(folder);
  await steps.compile(testFiles);
  const files = projectSources(paths).files();
  const faults = ignoreFaults(files, RULES).map(printable);
  if (faults.length > 0)
    throw new CofheError("InvalidArguments", `an ignore comment is malformed.\n${faults.join("\n")}`);

  const isWhole = !grep && !steps.isFiltered && namesAllTests(flags.testFiles ?? [], paths.root, steps.testFolders);
  const afterTests = exploring && new (await import("./after-tests")).AfterTests(paths, exploring);
  const collector = new Collector();
  let ending: Ending;
  try {
    const settings = exploring && {
      exploreMs: TRIALS_SHARE * exploring.milliseconds,
      seed: exploring.seed,
      calls: exploring.calls,
    };
    const testsPassed = await runTests(testFiles, steps, collector, settings);
    ending = {
      testsPassed,
      isWhole: isWhole && !steps.hasMissedTests?.(),
      label,
      isExplored: exploring !== undefined,
      made: await afterTests?.run(collector, isWhole),
    };
  } finally {
    afterTests?.stop();
  }

  const { testsPassed, made } = ending;
  const report = reportOf(collector.results, files, ending);
  if (exploring) {
    const { addTests } = await import("./written-tests");
    const { ends } = collector.results;
    await addTests(report.findings, { sources: projectSources(paths), ends, out, style: steps.testStyle });
  }
  report.baseline = baseline?.compare(report);
  console.log(`\n${formatReport(report)}`);
  const counted = [...report.findings, ...report.toReview].filter((each) => !updateBaseline && !isKnown(report, each));
  const isClean = counted.every((each) => LEVELS.indexOf(levelOf(each)) > LEVELS.indexOf(failOn));
  if (isClean && counted.some(({ review }) => !review))
    console.log(`Every ${baseline ? "new " : ""}finding is below --fail-on ${failOn}, so none fails the run.`);
  const isPartial = report.notChecked.length > 0 || report.transactions === 0;
  if (strict && isPartial) console.log("--strict asks that every transaction is checked, and at least one.");
  const isCutShort = made?.cutShort !== undefined;
  if (strict && isCutShort) console.log("--strict asks that the made-up calls are not cut short.");
  const differences = expectation?.differences(report.access, testsPassed && ending.isWhole!);
  if (expectation) console.log(differences ? `\n${differences}\n` : `Access is as ${printable(expectAccess!)} has it.`);
  await writeReport(report, folder, paths.root);
  console.log(`Report: ${printable(path.join(out, "index.html"))}`);
  if (updateBaseline) console.log(baseline!.update(report));
  return testsPassed && isClean && !(strict && (isPartial || isCutShort)) && differences === undefined;
}

/** Tells whether all passed. */
async function runTests(
  files: string[],
  steps: CheckSteps,
  collector: Collector,
  settings: Settings = {},
): Promise<boolean> {
  const exchange = createExchange(settings);
  try {
    const testsPassed = await steps.test(files, exchange.path);
    collector.results = resultsIn(exchange.path).reduce(mergeResults, await takeResults());
    return testsPassed;
  } finally {
    exchange.remove();
  }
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

function leastSeverityOf({ failOn = "low" }: CheckFlags): Level {
  const severity = LEVELS.find((each) => each === failOn.trim().toLowerCase());
  if (severity !== undefined) return severity;
  throw new CofheError("InvalidArguments", `--fail-on is ${quote(failOn)}, and takes high, medium, low or review.`);
}
