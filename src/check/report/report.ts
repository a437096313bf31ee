import type { Costs } from "../../mocks/events/costs";
import { byText } from "../../protocol/text";
import type { Location, SourceFile } from "../../sources/source-file";
import { COMMENT_AT, type Finding, type IgnoreComment } from "../model/finding";
import {
  type AccessRow,
  type Arms,
  type Ending,
  type Kind,
  type NotChecked,
  type Results,
  sourceKey,
} from "../model/results";
import { unusedComments } from "./absence";
import type { Comparison } from "./baseline";
import { type Ignored, sortedOut } from "./sorting";

export interface Select extends Arms {
  file: string;
  line: number;
  /** Its line, or if it spans several, the whole call on one. */
  source: string;
}

export interface NotRun extends Location {
  /** Why, where more is known than that no test called it. */
  reason?: string;
}

/** A run's results in the order in which they are shown, with the selects and functions that never ran. */
export interface Report extends Ending {
  transactions: number;
  ignored: Ignored[];
  unusedComments: IgnoreComment[];
  /** Under `--baseline`. */
  baseline?: Comparison;
  notDrawn: number;
  findings: Finding[];
  /** The same, in groups of one severity and one cause. */
  groups: Finding[][];
  /** What is no finding if the author means it. */
  toReview: Finding[];
  selects: Select[];
  /** How many of the project's functions use FHE. */
  functions: number;
  runByTests: number;
  notRun: NotRun[];
  notChecked: NotChecked[];
  notExplored: NotChecked[];
  warnings: NotChecked[];
  kinds: Kind[];
  costs: Costs;
  access: AccessRow[];
  files: SourceFile[];
}

export const TESTS_FAILED = "Some tests failed, so what they would have sent next was not checked.";

const NO_WAY_IN = "no call was found that leads to it. If its contract is abstract, add one that inherits it";

const DEAD = "it is dead code: nothing calls it";
const STUBBED = "it ran only on a test's stub of the task manager";

const hasFinding = ({ nodes }: Kind): number => Number(nodes.some(({ findings }) => findings.length > 0));
/** So that line 9 comes before line 10. */
const padded = (text: string): string => text.replace(/(?<=:)\d+/g, (line) => line.padStart(9, "0"));
const bySubject = (entries: Record<string, NotChecked>): NotChecked[] =>
  Object.values(entries).sort((a, b) => byText(padded(a.subject), padded(b.subject)));

export function reportOf(
  results: Results,
  sources: SourceFile[],
  outcome: Ending = { testsPassed: true, isExplored: false },
): Report {
  // Tests in Solidity mine no transaction, so what they run is never seen.
  const files = sources.filter(({ name }) => !/\.[ts]\.sol$/.test(name));
  const functions = files.flatMap((file) =>
    file.outline.functions.filter(({ usesFhe }) => usesFhe).map(({ start, isDead }) => ({ file, start, isDead })),
  );
  const { made } = outcome;
  const untested = functions.filter(({ file, start }) => !(sourceKey(file.name, start) in results.ran));
  const { toReview, ignored, ...sorted } = sortedOut(results);
  const groups = sorted.groups.map((group) => group.map((finding) => withBuildNote(finding, sources)));
  const witnesses = groups
    .flat()
    .flatMap(({ picture, tests, witness }) => (picture ? { ...picture, transactions: 0, tests, witness } : []));
  const report: Report = {
    ...outcome,
    transactions: results.transactions,
    ignored,
    unusedComments: [],
    toReview,
    notDrawn: results.notDrawn,
    findings: groups.flat(),
    groups,
    selects: files.flatMap((file) => selectsIn(file, results)),
    functions: functions.length,
    runByTests: functions.length - untested.length,
    notRun: untested.flatMap(({ file, start, isDead }) => {
      const key = sourceKey(file.name, start);
      const known = isDead ? DEAD : results.stubbed[key] ? STUBBED : made?.stops[key];
      return made?.ran[key] ? [] : { ...file.locate(start), reason: known ?? (made && (made.cutShort ?? NO_WAY_IN)) };
    }),
    notChecked: bySubject(results.notChecked),
    // What is left open behind a comment only keeps that comment from being called unused.
    notExplored: bySubject(results.notExplored).filter(({ subject }) => !subject.startsWith(COMMENT_AT)),
    warnings: bySubject(results.warnings),
    kinds: [...Object.values(results.kinds), ...witnesses].sort(
      (a, b) => hasFinding(b) - hasFinding(a) || byText(a.title, b.title),
    ),
    costs: results.costs,
    access: Object.values(results.access),
    files,
  };
  return { ...report, unusedComments: unusedComments(report, results) };
}

/** On a fork or a node, code that an earlier build made may still be running. */
function withBuildNote(finding: Finding, sources: SourceFile[]): Finding {
  const now = sources.find(({ name }) => name === finding.file)?.lineText(finding.line) ?? finding.source;
  const note = "The code that ran is of an earlier build, and this line of the file has changed since.";
  return now === finding.source ? finding : { ...finding, message: `${finding.message} ${note}` };
}

/** Whether the lack of a finding means anything for all of the project's code. */
export function isComplete({ testsPassed, transactions, notRun, notChecked, notExplored, made }: Report): boolean {
  return (
    testsPassed && transactions + (made?.count ?? 0) > 0 && notRun.length + notChecked.length + notExplored.length === 0
  );
}

export function isKnown({ baseline }: Report, { key }: Pick<Finding, "key">): boolean {
  return baseline?.known.has(key) === true;
}

/** The finding under which a shared note is printed, if that is an earlier one. */
export function firstWithNote(finding: Finding, findings: Finding[]): Finding | undefined {
  const first = finding.note === undefined ? undefined : findings.find(({ note }) => note === finding.note);
  return first === finding ? undefined : first;
}

export function notesOf(findings: Finding[]): string[] {
  return [...new Set(findings.flatMap(({ note }) => note ?? []))];
}

/** Only where calls were made up is there another share to tell it from. */
export function testsShare({ runByTests, made }: Report): string {
  return made ? ` (${runByTests} by tests)` : "";
}

export function notRunTitle({ made }: Report): string {
  return made ? "Functions that no test and no made-up call ran" : "Functions that no test ran";
}

export function untriedArms(select: Arms): string | undefined {
  if (select.true > 0 && select.false > 0) return undefined;
  return select.true + select.false === 0 ? "never run" : `never ${select.true === 0}`;
}

export function armsTried(selects: Arms[]): number {
  return selects.flatMap((select) => [select.true, select.false]).filter((count) => count > 0).length;
}

function selectsIn(file: SourceFile, { selects }: Results): Select[] {
  return file.outline.fheCalls
    .filter(({ name }) => name === "select")
    .sort((a, b) => a.nameAt - b.nameAt)
    .map((call) => {
      const line = file.lineAt(call.nameAt);
      const arms = selects[sourceKey(file.name, call.nameAt)] ?? { true: 0, false: 0 };
      const isOnOneLine = file.lineAt(call.start) === file.lineAt(call.end - 1);
      const whole = (): string => file.excerpt(call).replaceAll("( ", "(").replaceAll(" )", ")");
      return { file: file.name, line, ...arms, source: isOnOneLine ? file.lineText(line) : whole() };
    });
}
