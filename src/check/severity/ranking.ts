import { byText } from "../../protocol/text";
import type { Finding } from "../model/finding";
import { type Grade, SEVERITIES } from "../model/grounds";
import type { Results } from "../model/results";
import { gradeOf } from "./severity";

type Judged = Pick<Results, "findings" | "calls">;

const rankOf = ({ severity }: Grade): number => SEVERITIES.indexOf(severity);

/** A line is as bad as the worst way to reach it, and that is the one to show. A test's own beats a witness. */
export function findingAt(key: string, { findings, calls }: Judged): Finding {
  const candidates = Object.values(findings[key]);
  const [worst] = candidates
    .map((candidate) => ({ ...candidate, ...gradeOf(candidate.grounds, calls) }))
    .sort((a, b) => rankOf(a) - rankOf(b) || Number(!!a.picture) - Number(!!b.picture));
  // A witness is of one test. What the tests showed themselves lists them all.
  const others = worst.picture ? [] : candidates.filter((other) => other.picture === undefined);
  return { ...worst, tests: [...new Set([...worst.tests, ...others.flatMap((each) => each.tests)])] };
}

/** The findings in groups that have one severity and one cause, the worst first, and then by their lines. */
export function rankedFindings(results: Judged): Finding[][] {
  const inOrder = (a: Finding, b: Finding): number =>
    rankOf(a) - rankOf(b) || byText(a.file, b.file) || a.line - b.line || byText(a.rule, b.rule);

  const groups = new Map<string, Set<Finding>>();
  for (const [key, candidates] of Object.entries(results.findings)) {
    const finding = findingAt(key, results);
    const causes = [
      `${finding.file}:${finding.line}`,
      ...Object.values(candidates).flatMap((each) => each.grounds.causes),
    ];
    const own = causes.map((cause) => `${finding.severity} ${cause}`);
    const joined = new Set([finding, ...own.flatMap((cause) => [...(groups.get(cause) ?? [])])]);
    for (const [cause, group] of groups) if (joined.has([...group][0])) groups.set(cause, joined);
    for (const cause of own) groups.set(cause, joined);
  }
  return [...new Set(groups.values())].map((group) => [...group].sort(inOrder)).sort((a, b) => inOrder(a[0], b[0]));
}
