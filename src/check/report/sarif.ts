import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import type { Finding } from "../model/finding";
import type { Witness } from "../model/witness";
import { RULES } from "../rules";
import { lineHash } from "./line-hash";
import { notesOf, type Report } from "./report";
import { functionOf, reviewText } from "./sorting";
import { witnessText } from "./witness-text";

/**
 * SARIF 2.1.0 doubles a brace, which would make a placeholder (§3.11.5). It escapes brackets only inside a link
 * (§3.11.6), and has no escape for text that looks like one, so `hooks[i](0)` gets a space.
 */
const plain = (text: string): { text: string } => ({ text: text.replaceAll("](", "] (").replace(/[{}]/g, "$&$&") });

const LEVELS = { high: "error", medium: "warning", low: "note" };

export function sarif(report: Report, root: string): string {
  const { findings, toReview, notChecked, notExplored, notRun, testsPassed } = report;
  const names = RULES.map(({ id }) => id);
  const folder = folderInRepository(root);
  const warning = (text: string) => ({ level: "warning", message: plain(text) });
  const run = {
    tool: {
      driver: {
        name: "hardhat-cofhe",
        rules: RULES.map(({ id, summary: text }) => ({
          id,
          shortDescription: { text: id },
          fullDescription: { text },
          // A viewer shows each result alone, with its rule's help.
          help: plain(
            [
              `${text} If it is intended, write above the line: // cofhe-ignore ${id}: <reason>`,
              ...notesOf(findings.filter(({ rule }) => rule === id)),
            ].join("\n\n"),
          ),
          defaultConfiguration: { level: "error" },
        })),
      },
    },
    invocations: [
      {
        executionSuccessful: testsPassed,
        toolExecutionNotifications: [
          ...notChecked.map(({ subject, reason }) => warning(`Not checked. ${subject}: ${reason}.`)),
          ...notExplored.map(({ subject, reason }) => warning(`Not explored. ${subject}: ${reason}.`)),
          ...notRun.map((place) =>
            warning(
              `No test ran ${functionOf(place)}, at ${place.file}:${place.line}.${place.reason ? ` Why: ${place.reason}.` : ""}`,
            ),
          ),
        ],
      },
    ],
    columnKind: "utf16CodeUnits",
    results: [...findings, ...toReview].map((finding) => ({
      ruleId: finding.rule,
      ruleIndex: names.indexOf(finding.rule),
      ...(finding.review ? { kind: "review", level: "none" } : { level: LEVELS[finding.severity] }),
      properties: { severity: finding.severity },
      message: plain(
        [
          ...(finding.review ? [`To review: ${reviewText(finding)}.`] : []),
          finding.message,
          ...(finding.lowBecause ? [`Low: ${finding.lowBecause}`] : []),
          ...(finding.witness ? witnessLines(finding.witness) : []),
          ...(finding.fix ? [`Write: ${finding.fix}`] : []),
          ...finding.tests.slice(0, 1).map((test) => `Test: ${test}`),
        ].join("\n"),
      ),
      partialFingerprints: {
        "cofheFinding/v1": fingerprintOf(finding, finding.review ? toReview : findings),
        primaryLocationLineHash: lineHashOf(finding, report),
      },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: [...folder, ...finding.file.split("/")].map(encodeURIComponent).join("/") },
            region: { startLine: finding.line, ...finding.region },
            contextRegion: contextOf(finding),
          },
          logicalLocations: [{ fullyQualifiedName: functionOf(finding), kind: "function" }],
        },
      ],
    })),
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}

function witnessLines(witness: Witness): string[] {
  const { when, steps = [] } = witnessText(witness);
  return [`When: ${when}`, ...steps.map((step, index) => `${index + 1}. ${step}`)];
}

/** A snippet must be the whole of its region, and only the first line's text is at hand. */
function contextOf({ line, region, source }: Finding): object | undefined {
  return region.endLine === line ? { startLine: line, snippet: { text: source } } : undefined;
}

/** The only fingerprint that GitHub reads. */
function lineHashOf({ file, line }: Finding, { files }: Report): string | undefined {
  const source = files.find(({ name }) => name === file);
  return source && lineHash(source.text, line);
}

/** For other tools. It is the same while the line only moves, so that an alert that was dismissed stays dismissed. */
function fingerprintOf(finding: Finding, all: Finding[]): string {
  const identity = (each: Finding): string =>
    [each.rule, each.file, functionOf(each), each.source.replace(/\s+/g, "")].join("\n");
  const twins = all.filter((each) => identity(each) === identity(finding)).sort((a, b) => a.line - b.line);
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
