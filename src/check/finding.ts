import type { Location } from "../sources/source-file";
import { isIgnored } from "./ignores";
import type { RuleName } from "./rule-names";
import type { Breach } from "./rules/rule";

export interface Finding extends Location {
  rule: RuleName;
  message: string;
  fix: string;
  tests: string[];
  /** For a finding of `--explore`: what was tried, in words that can become a test. */
  witness?: string;
  /** The line's text. */
  source: string;
  region: { startColumn: number; endLine: number; endColumn: number };
}

/** A breach at its line, as plain data. */
export interface Placed {
  key: string;
  handle: bigint;
  isIgnored: boolean;
  finding: Omit<Finding, "tests">;
}

export function findingKey(rule: RuleName, { file, line }: Location): string {
  return `${file}:${line}:${rule}`;
}

/** One in a contract with no source has no line, and that contract is listed as not checked. */
export function placed({ rule, site, handle, message, fix, witness }: Breach): Placed[] {
  if (site === undefined) return [];
  const { location, source, inside, span } = site;
  const where = inside === undefined ? "" : ` It happens at ${inside.file}:${inside.line}.`;
  const text = source.lineText(location.line);
  // The span may be that of a whole contract.
  const isWhole = source.outline.contracts.some(({ start }) => start === span.start);
  const region = {
    startColumn: source.columnAt(span.start),
    endLine: isWhole ? location.line : source.lineAt(span.end - 1),
    endColumn: isWhole ? text.length + 1 : source.columnAt(span.end),
  };
  const finding = { rule, ...location, message: message + where, fix, witness, source: text, region };
  return [{ key: findingKey(rule, location), handle, isIgnored: isIgnored(rule, site), finding }];
}
