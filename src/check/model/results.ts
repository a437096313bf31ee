import { addCost, type Costs } from "../../mocks/events/costs";
import type { Candidate } from "./finding";
import { joinCalls, type KnownCalls } from "./grounds";
import type { Picture } from "./picture";
import type { Question } from "./question";
import type { TestEnd } from "./test-end";
import type { Witness } from "./witness";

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

/** The transactions that made the same call and ran the same operations, shown by the first. Or else a witness. */
export interface Kind extends Picture {
  transactions: number;
  tests: string[];
  witness?: Witness;
}

/** One outcome: after this function, these may read this value. */
export interface AccessRow {
  function: string;
  value: string;
  /** One who reads it only because another variable has the same handle is `sender (via supply)`. */
  readers: string[];
  /** Set for a constructor's constant or a temporary. It is not shown, but an older file may have it. */
  isMinor?: boolean;
}

/** What the calls that no test made add to a run's results, beside their findings. */
export interface CallsMade {
  count: number;
  dropped: number;
  /** By `sourceKey`: the functions in which an FHE call ran, and what stopped the calls to others. */
  ran: Record<string, true>;
  stops: Record<string, string>;
  /** Why some calls were not made, if any were not. */
  cutShort?: string;
}

export interface Ending {
  testsPassed: boolean;
  /** Whether no file and no `--grep` left a test out. */
  isWhole?: boolean;
  isExplored: boolean;
  /** Which run it was, in words. */
  label?: string;
  /** Under `--explore`. */
  made?: CallsMade;
}

/** All that a run has seen. It is plain data, as a parallel run sends it between processes. */
export interface Results {
  /** Those that touched an encrypted value. */
  transactions: number;
  /** Transactions whose kind has no picture, because there were too many kinds. */
  notDrawn: number;
  /** By `findingKey`, and then by their grounds. */
  findings: Record<string, Record<string, Candidate>>;
  calls: KnownCalls;
  /** By `findingKey`: one candidate that a comment silences. No worse one is searched for. */
  ignored: Record<string, Candidate>;
  /** By `sourceKey`. */
  selects: Record<string, Arms>;
  /** The functions in which an FHE call ran, by `sourceKey`. */
  ran: Record<string, true>;
  /** The same for those that called a test's stub in the task manager's place. */
  stubbed: Record<string, true>;
  notChecked: Record<string, NotChecked>;
  notExplored: Record<string, NotChecked>;
  /** Calls that were checked, and would not go so on the network. */
  warnings: Record<string, NotChecked>;
  questions: Question[];
  /** Where calls that no test made can start. */
  ends: TestEnd[];
  /** How much of the budget of `--explore` is spent. */
  exploredMs: number;
  kinds: Record<string, Kind>;
  costs: Costs;
  /** By `rowKey`. */
  access: Record<string, AccessRow>;
}

export function emptyResults(): Results {
  return {
    transactions: 0,
    notDrawn: 0,
    findings: {},
    calls: {},
    ignored: {},
    selects: {},
    ran: {},
    stubbed: {},
    notChecked: {},
    notExplored: {},
    warnings: {},
    questions: [],
    ends: [],
    exploredMs: 0,
    kinds: {},
    costs: {},
    access: {},
  };
}

export function sourceKey(file: string, offset: number): string {
  return `${file}@${offset}`;
}

/** Adds `more` to `total`, and may keep parts of it. */
export function mergeResults(total: Results, more: Results): Results {
  const joined = (a: string[], b: string[]): string[] => [...new Set([...a, ...b])];
  total.transactions += more.transactions;
  total.notDrawn += more.notDrawn;
  total.exploredMs = Math.max(total.exploredMs, more.exploredMs);
  total.questions.push(...more.questions);
  total.ends.push(...more.ends);
  addIgnored(total, more.ignored);
  Object.assign(total.ran, more.ran);
  Object.assign(total.stubbed, more.stubbed);
  Object.assign(total.access, more.access);
  for (const [name, cost] of Object.entries(more.costs)) addCost(total.costs, name, cost);
  for (const [key, candidates] of Object.entries(more.findings))
    merge((total.findings[key] ??= {}), candidates, (a, b) =>
      a.picture ? a : { ...a, tests: joined(a.tests, b.tests) },
    );
  merge(total.calls, more.calls, joinCalls);
  merge(total.selects, more.selects, (a, b) => ({ true: a.true + b.true, false: a.false + b.false }));
  const counted = <Entry extends Kind | NotChecked>(a: Entry, b: Entry): Entry => ({
    ...a,
    transactions: a.transactions + b.transactions,
    tests: joined(a.tests, b.tests),
  });
  merge(total.notChecked, more.notChecked, counted);
  merge(total.notExplored, more.notExplored, counted);
  merge(total.warnings, more.warnings, counted);
  merge(total.kinds, more.kinds, counted);
  return total;
}

/** Of two at one line, the one with the shorter witness stays. */
export function addIgnored({ ignored }: Results, more: Results["ignored"]): void {
  const lengthOf = ({ witness }: Candidate): number => witness?.steps.length ?? 0;
  merge(ignored, more, (a, b) => (lengthOf(b) < lengthOf(a) ? b : a));
}

function merge<Entry>(
  total: Record<string, Entry>,
  more: Record<string, Entry>,
  join: (a: Entry, b: Entry) => Entry,
): void {
  for (const [key, entry] of Object.entries(more)) total[key] = key in total ? join(total[key], entry) : entry;
}
