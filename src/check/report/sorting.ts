import { groupBy } from "../../protocol/lists";
import { byText } from "../../protocol/text";
import type { Location } from "../../sources/source-file";
import { asFinding, type Finding } from "../model/finding";
import type { Results } from "../model/results";
import { rankedFindings } from "../severity/ranking";

/** A run's candidates, by where they are shown. */
export interface Sorted {
  /** In groups of one severity and one cause. */
  groups: Finding[][];
  toReview: Finding[];
  ignored: number;
}

export function sortedOut(results: Results): Sorted {
  const all = rankedFindings(results);
  const shown = all.flat().filter(({ key, review }) => !review || !(asFinding(key) in results.findings));
  const behindComments = groupBy(shown, ({ ignoredInHelper, rule }) => ignoredInHelper && `${ignoredInHelper} ${rule}`);
  const ignored = new Set(Object.keys(results.ignored).map(asFinding));
  const kept = new Map<Finding, Finding>();
  for (const [comment, findings] of behindComments) {
    if (comment !== undefined && new Set(findings.map(functionOf)).size === 1)
      for (const { key } of findings) ignored.add(asFinding(key));
    else for (const finding of findings) kept.set(finding, comment === undefined ? finding : withMoveAdvice(finding));
  }
  const groups = all.map((group) => group.flatMap((finding) => kept.get(finding) ?? []));
  return {
    groups: groups.map((group) => group.filter(({ review }) => !review)).filter(({ length }) => length > 0),
    toReview: groups
      .flat()
      .filter(({ review }) => review)
      .sort((a, b) => byText(a.file, b.file) || a.line - b.line),
    ignored: ignored.size,
  };
}

function withMoveAdvice(finding: Finding): Finding {
  const advice =
    `The cofhe-ignore comment for ${finding.ignoredInHelper} does not count, as several functions reach that line. ` +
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
