import type { Location } from "../../sources/source-file";
import { isIgnored } from "../facts/ignores";
import type { RuleName } from "../rules/index";
import type { Breach } from "./rule";
import type { Grade, Grounds } from "../severity/severity";

export interface Finding extends Location, Grade {
  rule: RuleName;
  message: string;
  /** Empty where no line is sure to mend it. */
  fix: string;
  note?: string;
  tests: string[];
  /** For a finding of `--explore`: what was tried, in words that can become a test. */
  witness?: string;
  /** The calls that no test made, which follow that. */
  steps?: string[];
  /** The other value that the witness has for each input or draw. */
  changes?: Map<bigint, bigint>;
  /** The line's text. */
  source: string;
  region: { startColumn: number; endLine: number; endColumn: number };
}

/** A breach at its line, as plain data. */
export interface Placed {
  key: string;
  handle: bigint;
  isIgnored: boolean;
  finding: Omit<Finding, "tests" | keyof Grade>;
  /** From `grounded`. Without them, it is judged by its rule, as what any account can do. */
  grounds?: Grounds;
}

export function findingKey(rule: RuleName, { file, line }: Location): string {
  return `${file}:${line}:${rule}`;
}

/** One in a contract with no source has no line, and that contract is listed as not checked. */
export function placed({ rule, site, handle, message, fix, note, witness }: Breach): Placed[] {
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
  const finding = { rule, ...location, message: message + where, fix, note, witness, source: text, region };
  return [{ key: findingKey(rule, location), handle, isIgnored: isIgnored(rule, site), finding }];
}
