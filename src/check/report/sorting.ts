import { groupBy } from "../../protocol/lists";
import { byText } from "../../protocol/text";
import type { Location } from "../../sources/source-file";
import { asFinding, type Candidate, commentName, type Finding, type IgnoreComment } from "../model/finding";
import type { Results } from "../model/results";
import { rankedFindings } from "../severity/ranking";

export type Ignored = Candidate & { ignoredBy: IgnoreComment };

/** A run's candidates, by where they are shown. */
export interface Sorted {
  /** In groups of one severity and one cause. */
  groups: Finding[][];
  toReview: Finding[];
  ignored: Ignored[];
}

const byLine = (a: Location, b: Location): number => byText(a.file, b.file) || a.line - b.line;

export function sortedOut(results: Results): Sorted {
  const all = rankedFindings(results);
  const shown = all.flat().filter(({ key, review }) => !review || !(asFinding(key) in results.findings));
  const behindComments = groupBy(shown, ({ ignoredInHelper }) => ignoredInHelper && commentName(ignoredInHelper));
  const ignored = Object.values(results.ignored) as Ignored[];
  const kept = new Map<Finding, Finding>();
  for (const [comment, findings] of behindComments) {
    if (comment !== undefined && new Set(findings.map(functionOf)).size === 1)
      ignored.push(...findings.map((finding) => ({ ...finding, ignoredBy: finding.ignoredInHelper! })));
    else for (const finding of findings) kept.set(finding, comment === undefined ? finding : withMoveAdvice(finding));
  }
  const groups = all.map((group) => group.flatMap((finding) => kept.get(finding) ?? []));
  return {
    groups: groups.map((group) => group.filter(({ review }) => !review)).filter(({ length }) => length > 0),
    toReview: groups
      .flat()
      .filter(({ review }) => review)
      .sort(byLine),
    ignored: ignored
      .filter(({ key, review }) => !review || !ignored.some((other) => other.key === asFinding(key)))
      .sort((a, b) => byLine(a, b) || byText(a.rule, b.rule)),
  };
}

/** Where its written test is, or why it has none. Nothing for a finding with no witness. */
export function reproLines({ test }: Finding): string[] {
  return test === undefined ? [] : [`Repro: ${"file" in test ? test.file : `none, as ${test.whyNot}`}`];
}

function withMoveAdvice(finding: Finding): Finding {
  const advice =
    `${commentName(finding.ignoredInHelper!)} does not count, as several functions reach that line. ` +
    "If it is meant for this one, move it above this line.";
  return { ...finding, message: `${finding.message} ${advice}` };
}

export function functionOf({ contract, function: name }: Location): string {
  return [contract, name].filter(Boolean).join(".");
}

/** `anyone can read salaries[who], once who has called register()` */
export function reviewText({ review }: Finding): string {
  return `${review!.outcome}, ${review!.because}`;
}
