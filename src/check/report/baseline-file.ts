import { byText, messageOf, printable, show } from "../../protocol/text";
import { type Level, LEVELS } from "../model/finding";

/** One statement at which a rule is known to be broken. It has no line number, which any edit above it would change. */
export interface Entry {
  file: string;
  /** `Contract.function` */
  function: string;
  rule: string;
  /** Empty for a finding that stands at a function's or a contract's name. */
  code: string;
  severity: Level;
  needsExplore?: boolean;
}

export const FORMAT = "hardhat-cofhe baseline";
const VERSION = 1;
const TEXTS = ["file", "function", "rule", "code"] as const;

export class NewerVersion extends Error {}

export function formatBaseline(entries: Entry[]): string {
  const order = (entry: Entry): string =>
    [...TEXTS.map((name) => entry[name]), LEVELS.indexOf(entry.severity), entry.needsExplore].join("\0");
  const findings = entries.toSorted((a, b) => byText(order(a), order(b)));
  const fields = ["format", "version", "findings", ...TEXTS, "severity", "needsExplore"];
  return `${JSON.stringify({ format: FORMAT, version: VERSION, findings }, fields, 2)}\n`;
}

/** What it throws ends the sentence "--baseline names a file, which …". */
export function parseBaseline(text: string): Entry[] {
  const marker = text.split("\n").findIndex((line) => /^([<=>])\1{6}/.test(line));
  if (marker !== -1) throw new Error(`has a merge conflict at line ${marker + 1}`);
  const { format, version, findings } = fieldsOf(jsonIn(text));
  if (format !== FORMAT) throw new Error(`is not a baseline, as its "format" is not "${FORMAT}"`);
  if (typeof version === "number" && version > VERSION)
    throw new NewerVersion(`is of version ${version}, and this release reads version ${VERSION}`);
  if (version !== VERSION) throw new Error(`has ${show(version)} for its "version"`);
  if (!Array.isArray(findings)) throw new Error(`has ${show(findings)} for its list of "findings"`);
  return findings.map(entryOf);
}

function jsonIn(text: string): unknown {
  if (text.trim() === "") throw new Error("is empty");
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`is not JSON (${printable(messageOf(error))})`, { cause: error });
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return { ...(value as object) };
}

function entryOf(value: unknown, index: number): Entry {
  const fields = fieldsOf(value);
  const wrong = [
    ...TEXTS.filter((name) => typeof fields[name] !== "string"),
    ...(LEVELS.includes(fields.severity as Level) ? [] : ["severity"]),
    ...(typeof (fields.needsExplore ?? false) === "boolean" ? [] : ["needsExplore"]),
  ].at(0);
  if (wrong === undefined) return value as Entry;
  throw new Error(`has ${show(fields[wrong])} for the "${wrong}" of entry ${index + 1}`);
}
