import type { Location } from "../sources/source-file";
import type { RuleName } from "./rule-names";

export interface Finding extends Location {
  rule: RuleName;
  message: string;
  fix: string;
  tests: string[];
  /** The line's text. */
  source: string;
}

export interface Arms {
  true: number;
  false: number;
}

export interface NotChecked {
  subject: string;
  reason: string;
  transactions: number;
  tests: string[];
}

/** One operation, or several that are folded into one. */
export interface GraphNode {
  /** An operation's name, `input`, or `earlier` for a value that another transaction made. */
  name: string;
  type: string;
  /** Of the last operation, where there are several. */
  value: string;
  count: number;
  at?: { file: string; line: number };
  /** Indexes of nodes. */
  operands: number[];
  /** The operands that are on the longest chain together with this node. */
  chained?: number[];
  /** The arm that a select did not take. */
  untaken?: number;
  readers: string[];
  isStored: boolean;
  wrap?: string;
  /** Keys of findings. */
  findings: string[];
}

/** The transactions that made the same call and ran the same operations, shown by the first. */
export interface Kind {
  title: string;
  transactions: number;
  tests: string[];
  operations: number;
  depth: number;
  nodes: GraphNode[];
}

/** All that a run has seen. It is plain data, as a parallel run sends it between processes. */
export interface Results {
  /** Those that touched an encrypted value. */
  transactions: number;
  /** Transactions whose kind has no picture, because there were too many kinds. */
  notDrawn: number;
  findings: Record<string, Finding>;
  ignored: Record<string, true>;
  /** By `selectKey`. */
  selects: Record<string, Arms>;
  notChecked: Record<string, NotChecked>;
  kinds: Record<string, Kind>;
}

export function emptyResults(): Results {
  return { transactions: 0, notDrawn: 0, findings: {}, ignored: {}, selects: {}, notChecked: {}, kinds: {} };
}

export function findingKey(rule: RuleName, { file, line }: Location): string {
  return `${file}:${line}:${rule}`;
}

export function selectKey(file: string, offset: number): string {
  return `${file}@${offset}`;
}

/** Adds `more` to `total`, and may keep parts of it. */
export function mergeResults(total: Results, more: Results): Results {
  const joined = (a: string[], b: string[]): string[] => [...new Set([...a, ...b])];
  total.transactions += more.transactions;
  total.notDrawn += more.notDrawn;
  Object.assign(total.ignored, more.ignored);
  merge(total.findings, more.findings, (a, b) => ({ ...a, tests: joined(a.tests, b.tests) }));
  merge(total.selects, more.selects, (a, b) => ({ true: a.true + b.true, false: a.false + b.false }));
  const counted = <Entry extends Kind | NotChecked>(a: Entry, b: Entry): Entry => ({
    ...a,
    transactions: a.transactions + b.transactions,
    tests: joined(a.tests, b.tests),
  });
  merge(total.notChecked, more.notChecked, counted);
  merge(total.kinds, more.kinds, counted);
  return total;
}

function merge<Entry>(
  total: Record<string, Entry>,
  more: Record<string, Entry>,
  join: (a: Entry, b: Entry) => Entry,
): void {
  for (const [key, entry] of Object.entries(more)) total[key] = key in total ? join(total[key], entry) : entry;
}
