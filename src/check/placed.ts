import { isIgnored } from "./ignores";
import { type Finding, findingKey } from "./results";
import type { Breach } from "./rules/rule";

/** A breach at its line, as plain data. */
export interface Placed {
  key: string;
  handle: bigint;
  isIgnored: boolean;
  finding: Omit<Finding, "tests">;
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
