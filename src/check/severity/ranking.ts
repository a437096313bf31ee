import { byText } from "../../protocol/text";
import type { Finding } from "../model/finding";
import type { Results, Showing } from "../model/results";
import { type Grade, gradeOf, SEVERITIES } from "./severity";

type Judged = Pick<Results, "findings" | "calls">;

const rankOf = ({ severity }: Grade): number => SEVERITIES.indexOf(severity);

/** A line is as bad as the worst way to reach it, and that is the one to show. A test's own beats a witness. */
export function worstShowing(key: string, { findings, calls }: Judged): Showing & Grade {
  return Object.values(findings[key])
    .map((showing) => ({ ...showing, ...gradeOf(showing.grounds, calls) }))
    .sort((a, b) => rankOf(a) - rankOf(b) || Number(!!a.picture) - Number(!!b.picture))[0];
}

export function findingAt(key: string, results: Judged): Finding {
  const { finding, severity, lowBecause, tests, picture } = worstShowing(key, results);
  // A witness is of one test. What the tests showed themselves lists them all.
  const others = picture ? [] : Object.values(results.findings[key]).filter((other) => other.picture === undefined);
  return { ...finding, severity, lowBecause, tests: [...new Set([...tests, ...others.flatMap((each) => each.tests)])] };
}

/** The findings in groups that have one severity and one cause, the worst first, and then by their lines. */
export function rankedFindings(results: Judged): Finding[][] {
  const inOrder = (a: Finding, b: Finding): number =>
    rankOf(a) - rankOf(b) || byText(a.file, b.file) || a.line - b.line || byText(a.rule, b.rule);

  const groups = new Map<string, Set<Finding>>();
  for (const [key, showings] of Object.entries(results.findings)) {
    const finding = findingAt(key, results);
    const causes = [`${finding.file}:${finding.line}`, ...Object.values(showings).flatMap((s) => s.grounds.causes)];
    const own = causes.map((cause) => `${finding.severity} ${cause}`);
    const joined = new Set([finding, ...own.flatMap((cause) => [...(groups.get(cause) ?? [])])]);
    for (const [cause, group] of groups) if (joined.has([...group][0])) groups.set(cause, joined);
    for (const cause of own) groups.set(cause, joined);
  }
  return [...new Set(groups.values())].map((group) => [...group].sort(inOrder)).sort((a, b) => inOrder(a[0], b[0]));
}
