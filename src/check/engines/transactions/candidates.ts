import type { Facts } from "../../facts/facts";
import { commentFor, statementAround } from "../../facts/ignores";
import { type Candidate, findingKey } from "../../model/finding";
import type { Grounds } from "../../model/grounds";
import type { BaseRule, Violation } from "../../model/rule";
import { groundsOf } from "../../severity/grounds";

/**
 * A violation at its line, with its grounds. One in a contract with no source has no line, and gives nothing.
 * @param sent The transaction as it was sent, if `facts` are of that one with changes.
 */
export function candidatesOf(rule: BaseRule, violation: Violation, facts: Facts, sent = facts): Candidate[] {
  return violation.site ? [candidateOf(rule, violation, groundsOf(rule, violation, facts, sent))] : [];
}

/** For a violation that has a site. */
export function candidateOf(rule: BaseRule, violation: Violation, grounds: Grounds): Candidate {
  const { handle, message, fix, note, review, helper, unless, assertions } = violation;
  const site = violation.site!;
  const { location, source, inside, span } = site;
  const text = source.lineText(location.line);
  const statement = statementAround(site);
  // The span may be that of a whole contract.
  const isWhole = source.outline.contracts.some(({ start }) => start === span.start);
  return {
    ...location,
    key: findingKey(rule.id, location, review),
    rule: rule.id,
    handle,
    message: inside === undefined ? message : `${message} It happens at ${inside.file}:${inside.line}.`,
    fix,
    note,
    source: text,
    region: {
      startColumn: source.columnAt(span.start),
      endLine: isWhole ? location.line : source.lineAt(span.end - 1),
      endColumn: isWhole ? text.length + 1 : source.columnAt(span.end),
    },
    statement: statement && { start: statement.start, text: source.textOf(statement) },
    ignoredBy: commentFor(rule.id, site),
    ignoredInHelper: helper && commentFor(rule.id, helper),
    review,
    unless,
    assertions,
    foundBy: "transaction",
    grounds,
    tests: [],
  };
}
