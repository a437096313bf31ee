import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Candidate, Finding } from "../model/finding";
import type { BaseRule } from "../model/rule";
import type { Witness } from "../model/witness";
import { RULES } from "../rules";
import { unusedText } from "./absence";
import { lineHash } from "./line-hash";
import { isKnown, notesOf, type Report, TESTS_FAILED } from "./report";
import { functionOf, reproLines, reviewText } from "./sorting";
import { witnessText } from "./witness-text";

/**
 * SARIF 2.1.0 doubles a brace, which would make a placeholder (§3.11.5). It escapes brackets only inside a link
 * (§3.11.6), and has no escape for text that looks like one, so `hooks[i](0)` gets a space.
 */
const plain = (text: string): { text: string } => ({ text: text.replaceAll("](", "] (").replace(/[{}]/g, "$&$&") });

const LEVELS = { high: "error", medium: "warning", low: "note" };

/** Each lies within the range that GitHub calls by that name. */
const SCORES = { high: "8.0", medium: "5.5", low: "2.0" };

export function sarif(report: Report, root: string): string {
  const { findings, toReview, ignored, baseline } = report;
  const folder = folderInRepository(root);
  const resultOf = (finding: Candidate, lines: string[], ...peers: Candidate[][]): object => ({
    ruleId: finding.rule,
    ruleIndex: RULES.findIndex(({ id }) => id === finding.rule),
    message: plain(lines.join("\n")),
    partialFingerprints: {
      "cofheFinding/v1": fingerprintOf(finding, peers),
      primaryLocationLineHash: lineHashOf(finding, report),
    },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(finding.file, folder) },
          region: { startLine: finding.line, ...finding.region },
          contextRegion: contextOf(finding),
        },
        logicalLocations: [{ fullyQualifiedName: functionOf(finding), kind: "function" }],
      },
    ],
  });
  // Either every result has `suppressions` or none has (§3.27.23), and likewise `baselineState` (§3.27.24).
  const shown = [...findings, ...toReview].map((finding) => ({
    ...resultOf(finding, messageLines(finding), finding.review ? toReview : findings),
    ...(finding.review ? { kind: "review", level: "none" } : { level: LEVELS[finding.severity] }),
    properties: { severity: finding.severity },
    suppressions: [],
    baselineState: baseline && (isKnown(report, finding) ? "unchanged" : "new"),
  }));
  const silenced = ignored.map(({ ignoredBy: { file, line, reason } }, index) => ({
    ...resultOf(ignored[index], [ignored[index].message, `Ignored: ${reason}`], findings, ignored),
    level: "note",
    suppressions: [
      {
        kind: "inSource",
        justification: reason,
        location: { physicalLocation: { artifactLocation: { uri: uriOf(file, folder) }, region: { startLine: line } } },
      },
    ],
    // A baseline never has it, and a gate on new results is not to trip over it.
    baselineState: baseline && "unchanged",
  }));
  const { version } = JSON.parse(readFileSync(path.join(__dirname, "../../../package.json"), "utf8")) as {
    version: string;
  };
  const run = {
    tool: {
      driver: {
        name: "hardhat-cofhe",
        version,
        semanticVersion: version,
        rules: RULES.map((rule) => descriptorOf(rule, report)),
      },
    },
    // This is of the checker, and not of the tests (§3.20.14). GitHub takes no result from a run that failed.
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: notificationsOf(report) }],
    columnKind: "utf16CodeUnits",
    results: [...shown, ...silenced],
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}

function descriptorOf({ id, summary: text }: BaseRule, { findings }: Report): object {
  const own = findings.filter(({ rule }) => rule === id);
  return {
    id,
    shortDescription: { text: id },
    fullDescription: { text },
    // A viewer shows each result alone, with its rule's help.
    help: plain(
      [`${text} If it is intended, write above the line: // cofhe-ignore ${id}: <reason>`, ...notesOf(own)].join(
        "\n\n",
      ),
    ),
    defaultConfiguration: { level: "error" },
    // GitHub reads a score only from a rule, and only with this tag. So a rule has that of its worst finding.
    properties: { tags: ["security"], "security-severity": SCORES[own.at(0)?.severity ?? "low"] },
  };
}

/** Each is a warning, since an error would say that the run failed (§3.20.21). */
function notificationsOf({ testsPassed, notChecked, notExplored, warnings, notRun, unusedComments }: Report): object[] {
  return [
    ...(testsPassed ? [] : [TESTS_FAILED]),
    ...notChecked.map(({ subject, reason }) => `Not checked. ${subject}: ${reason}.`),
    ...notExplored.map(({ subject, reason }) => `Not explored. ${subject}: ${reason}.`),
    ...warnings.map(({ subject, reason }) => `${subject}: ${reason}.`),
    ...notRun.map(
      (place) =>
        `No test ran ${functionOf(place)}, at ${place.file}:${place.line}.${place.reason ? ` Why: ${place.reason}.` : ""}`,
    ),
    ...unusedComments.map((comment) => `${comment.file}:${comment.line}: ${unusedText(comment)}`),
  ].map((text) => ({ level: "warning", message: plain(text) }));
}

function messageLines(finding: Finding): string[] {
  return [
    ...(finding.review ? [`To review: ${reviewText(finding)}.`] : []),
    finding.message,
    ...(finding.lowBecause ? [`Low: ${finding.lowBecause}`] : []),
    ...(finding.witness ? witnessLines(finding.witness) : []),
    ...(finding.fix ? [`Write: ${finding.fix}`] : []),
    ...finding.tests.slice(0, 1).map((test) => `Test: ${test}`),
    ...reproLines(finding),
  ];
}

function uriOf(file: string, folder: string[]): string {
  return [...folder, ...file.split("/")].map(encodeURIComponent).join("/");
}

function witnessLines(witness: Witness): string[] {
  const { when, steps = [] } = witnessText(witness);
  return [`When: ${when}`, ...steps.map((step, index) => `${index + 1}. ${step}`)];
}

/** A snippet must be the whole of its region, and only the first line's text is at hand. */
function contextOf({ line, region, source }: Candidate): object | undefined {
  return region.endLine === line ? { startLine: line, snippet: { text: source } } : undefined;
}

/** The only fingerprint that GitHub reads. */
function lineHashOf({ file, line }: Candidate, { files }: Report): string | undefined {
  const source = files.find(({ name }) => name === file);
  return source && lineHash(source.text, line);
}

/**
 * For other tools. It is the same while the line only moves, so that an alert that was dismissed stays dismissed.
 * @param peers Equal lines are numbered through these lists in turn.
 */
function fingerprintOf(finding: Candidate, peers: Candidate[][]): string {
  const identity = (each: Candidate): string =>
    [each.rule, each.file, functionOf(each), each.source.replace(/\s+/g, "")].join("\n");
  const twins = peers.flatMap((all) =>
    all.filter((each) => identity(each) === identity(finding)).sort((a, b) => a.line - b.line),
  );
  return `${createHash("sha256").update(identity(finding)).digest("hex").slice(0, 32)}:${twins.indexOf(finding) + 1}`;
}

/** GitHub reads paths from the repository's root, and a Hardhat project is often in a folder below it. */
function folderInRepository(root: string): string[] {
  const folders: string[] = [];
  for (let at = root; !existsSync(path.join(at, ".git")); at = path.dirname(at)) {
    if (path.dirname(at) === at) return [];
    folders.unshift(path.basename(at));
  }
  return folders;
}
