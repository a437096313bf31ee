import { printable } from "../../protocol/text";
import { type Finding, type Level, levelOf } from "../model/finding";
import { SEVERITIES } from "../model/grounds";
import { plural } from "../model/words";
import { unusedText } from "./absence";
import type { Comparison } from "./baseline";
import {
  armsTried,
  firstWithNote,
  isComplete,
  isKnown,
  notRunTitle,
  type Report,
  TESTS_FAILED,
  testsShare,
  untriedArms,
} from "./report";
import { functionOf, reproLines, reviewText } from "./sorting";
import { witnessText } from "./witness-text";

const paint =
  (code: number) =>
  (text: string): string =>
    process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[${code}m${text}\x1b[0m` : text;
const [bold, dim, red, green, yellow] = [1, 2, 31, 32, 33].map(paint);

const code = (line: string): string => printable(line.trim().replaceAll("\t", " "));

const PAINTS = { high: red, medium: yellow, low: dim };

/**
 * @param findings Those that are printed with it, in their order.
 * @param was What a baseline has for it, if it has become worse.
 */
export function formatFinding(finding: Finding, findings: Finding[], was?: Level): string {
  const { rule, file, line, source, message, fix, note, witness, tests, severity, lowBecause } = finding;
  const { when, steps = [] } = witness ? witnessText(witness) : {};
  const more = tests.length > 1 ? dim(` (and ${tests.length - 1} more)`) : "";
  const noted = firstWithNote(finding, findings);
  return [
    `${bold(`${printable(file)}:${line}`)}  ${red(rule)}  ${dim(`in ${functionOf(finding)}`)}  ${PAINTS[severity](`[${severity}]`)}`,
    `  ${dim(`${line} |`)} ${code(source)}`,
    `  ${printable(message)}`,
    ...(lowBecause === undefined ? [] : [`  Low:   ${printable(lowBecause)}`]),
    ...(was === undefined ? [] : [`  Worse: the baseline has it as ${was}`]),
    ...(when === undefined ? [] : [`  When:  ${printable(when)}`]),
    ...steps.map((step, index) => `         ${index + 1}. ${printable(step)}`),
    ...(fix === "" ? [] : [`  Write: ${green(printable(fix))}`]),
    ...(note === undefined
      ? []
      : [`  Note:  ${printable(noted ? `as for ${noted.file}:${noted.line}, above` : note)}`]),
    ...(tests.length > 0 && steps.length === 0 ? [`  Test:  ${printable(tests[0])}${more}`] : []),
    ...reproLines(finding).map((text) => `  ${printable(text)}`),
  ].join("\n");
}

export function formatToReview(entry: Finding): string {
  return printable(`${entry.file}:${entry.line}  ${reviewText(entry)}`);
}

export function formatNotChecked({
  subject,
  reason,
  tests = [],
}: {
  subject: string;
  reason: string;
  tests?: string[];
}): string {
  return printable(`${subject}: ${reason}.${tests.length > 0 ? ` Test: ${tests[0]}` : ""}`);
}

/** `1 high, 2 low` */
function severityCounts(findings: Finding[]): string {
  return SEVERITIES.flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length > 0 ? `${length} ${severity}` : [];
  }).join(", ");
}

const list = (title: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : [[bold(title), ...lines].join("\n")];

function baselineLists({ file, gone, unseen }: Comparison, known: Finding[]): string[] {
  const row = (place: string, rule: string, name: string, level: Level): string =>
    printable(`  ${place}  ${rule}  in ${name}  [${level}]`);
  return [
    ...list(
      `Known from ${printable(file)}`,
      known.map((each) => row(`${each.file}:${each.line}`, each.rule, functionOf(each), levelOf(each))),
    ),
    ...list(
      "No longer found, so --update-baseline drops them",
      gone.map((entry) => row(entry.file, entry.rule, entry.function, entry.severity)),
    ),
    ...(unseen.length > 0
      ? [dim(`This run could not tell of ${plural(unseen.length, "known finding")}, which the baseline keeps.`)]
      : []),
  ];
}

export function formatReport(report: Report): string {
  const { findings, selects, functions, notRun, notChecked, notExplored, transactions, ignored, made } = report;
  const { toReview, baseline, warnings } = report;
  const isNew = (finding: Finding): boolean => !isKnown(report, finding);
  const fresh = findings.filter(isNew);
  const known = [...findings, ...toReview].filter((finding) => !isNew(finding));
  const untried = selects.filter(untriedArms);
  const counts = findings.length > 0 ? ` (${severityCounts(findings)})` : "";

  const summary = [
    `${(fresh.length > 0 ? red : findings.length === 0 && isComplete(report) ? green : yellow)(plural(findings.length, "finding"))}${counts} in ${plural(transactions, "FHE transaction")}${made ? ` and ${plural(made.count, "made-up call")}` : ""}`,
    ...(baseline ? [`${fresh.length} new`] : []),
    ...(toReview.length > 0
      ? [yellow(`${toReview.length} to review${baseline ? ` (${toReview.filter(isNew).length} new)` : ""}`)]
      : []),
    ...(ignored.length > 0 ? [`${ignored.length} ignored by a comment`] : []),
    ...(functions > 0
      ? [
          (notRun.length > 0 ? yellow : String)(
            `${functions - notRun.length} of ${plural(functions, "FHE function")} run${testsShare(report)}`,
          ),
        ]
      : []),
    ...(selects.length > 0 ? [`${armsTried(selects)} of ${2 * selects.length} select arms tried`] : []),
    ...(made?.dropped ? [yellow(`${plural(made.dropped, "call")} dropped`)] : []),
    ...(notChecked.length > 0 ? [yellow(`${notChecked.length} not checked`)] : []),
    ...(notExplored.length > 0 ? [yellow(`${notExplored.length} not explored`)] : []),
    ...(warnings.length > 0 ? [yellow(plural(warnings.length, "warning"))] : []),
  ];
  return [
    ...fresh.map((finding) => formatFinding(finding, fresh, baseline?.was.get(finding.key))),
    ...list(
      "To review",
      toReview.filter(isNew).map((entry) => `  ${formatToReview(entry)}`),
    ),
    ...(baseline ? baselineLists(baseline, known) : []),
    ...list(
      "Unused comments",
      report.unusedComments.map(
        (comment) => `  ${printable(comment.file)}:${comment.line}  ${yellow(unusedText(comment))}`,
      ),
    ),
    ...list(
      `${notRunTitle(report)}, and so were not checked`,
      notRun.map(
        (place) =>
          `  ${printable(place.file)}:${place.line}  ${yellow(functionOf(place))}${place.reason ? `\n    ${dim(printable(place.reason))}` : ""}`,
      ),
    ),
    ...list(
      `Selects with an untried arm${made ? ", in the tests alone" : ""}`,
      untried.map(
        (select) =>
          `  ${printable(select.file)}:${select.line}  ${yellow(untriedArms(select)!)}\n    ${dim(code(select.source))}`,
      ),
    ),
    ...list(
      "Not checked",
      notChecked.map((entry) => `  ${formatNotChecked(entry)}`),
    ),
    ...list(
      "Not explored",
      notExplored.map((entry) => `  ${formatNotChecked(entry)}`),
    ),
    ...list(
      "Warnings",
      warnings.map((entry) => `  ${formatNotChecked(entry)}`),
    ),
    `${summary.join(", ")}.`,
    ...(transactions + notChecked.length + (made?.count ?? 0) === 0
      ? [yellow("No test mined a transaction that uses FHE, so nothing was checked.")]
      : []),
    ...(report.testsPassed ? [] : [yellow(TESTS_FAILED)]),
  ].join("\n\n");
}
