import type { Candidate } from "./finding";
import { type CallSummary, joinCalls } from "./grounds";
import type { Picture } from "./picture";
import { type AccessRow, addIgnored, emptyResults, type Results, sourceKey } from "./results";

/** Bounds on the pictures, so that memory does not grow with the number of transactions. */
const MOST_KINDS = 300;
const MOST_KINDS_OF_A_CALL = 12;

/** Gathers one process's results, each with the tests that led to it. */
export class Collector {
  results: Results = emptyResults();
  /** Told of each finding, and of each thing that is not checked, when it is first met. */
  listener?: {
    finding(key: string): void;
    notChecked(subject: string, reason: string): void;
    transaction(): void;
  };

  private test?: string;
  private lastTest?: string;
  /** Met between tests, as in a `before` hook. They go to the test that follows. */
  private readonly unclaimed = new Set<{ tests: string[] }>();

  startTest(title: string): void {
    this.test = this.lastTest = title;
    for (const entry of this.unclaimed) this.credit(entry);
    this.unclaimed.clear();
  }

  endTest(): void {
    this.test = undefined;
  }

  /** No test follows an `after` hook at the end, so what it met goes to the one before. */
  endTests(): void {
    if (this.lastTest !== undefined) this.startTest(this.lastTest);
    this.endTest();
  }

  addTransaction(): void {
    this.results.transactions++;
    this.listener?.transaction();
  }

  hasFinding(key: string): boolean {
    return key in this.results.findings || key in this.results.ignored;
  }

  /** The functions whose calls showed a finding. */
  titlesOf(key: string, candidates = Object.values(this.results.findings[key] ?? {})): string[] {
    return candidates.map(({ grounds }) => this.results.calls[grounds.call]?.title ?? "");
  }

  /** The first on the same grounds is kept. One with no picture of its own is of the running test's transaction. */
  addCandidate(candidate: Candidate): void {
    const { key, ignoredBy, grounds, picture } = candidate;
    if (ignoredBy) return addIgnored(this.results, { [key]: { ...candidate, picture: undefined } });
    const isNew = !this.hasFinding(key);
    const candidates = (this.results.findings[key] ??= {});
    const kept = (candidates[JSON.stringify([grounds, picture === undefined])] ??= candidate);
    if (picture !== undefined) return;
    this.credit(kept);
    if (isNew) this.listener?.finding(key);
  }

  addCall(kind: string, summary: CallSummary): void {
    const { calls } = this.results;
    calls[kind] = joinCalls(calls[kind] ?? summary, summary);
  }

  addNotExplored(subject: string, reason: string, tests?: string[]): void {
    const entry = { subject, reason, transactions: 0, tests: tests ?? [] };
    (this.results.notExplored[`${subject}: ${reason}`] ??= tests ? entry : this.credit(entry)).transactions++;
  }

  addWarning(subject: string, reason: string): void {
    this.credit((this.results.warnings[`${subject}: ${reason}`] ??= { subject, reason, transactions: 0, tests: [] }))
      .transactions++;
  }

  addAccess(key: string, row: AccessRow): void {
    this.results.access[key] = row;
  }

  addSelect(file: string, offset: number, arm: boolean): void {
    (this.results.selects[sourceKey(file, offset)] ??= { true: 0, false: 0 })[`${arm}`]++;
  }

  addNotChecked(subject: string, reason: string): void {
    const entry = (this.results.notChecked[`${subject}: ${reason}`] ??= {
      subject,
      reason,
      transactions: 0,
      tests: [],
    });
    this.credit(entry);
    if (entry.transactions++ === 0) this.listener?.notChecked(subject, reason);
  }

  /** Whether a kind needs a picture. One that shows a new finding always gets it. */
  wantsPicture(key: string, title: string, findingKeys: string[]): boolean {
    const { kinds } = this.results;
    if (key in kinds) return false;
    if (findingKeys.some((finding) => !this.hasFinding(finding))) return true;
    const all = Object.values(kinds);
    return all.length < MOST_KINDS && all.filter((kind) => kind.title === title).length < MOST_KINDS_OF_A_CALL;
  }

  addKind(key: string, picture?: Picture): void {
    const { results } = this;
    if (picture !== undefined) results.kinds[key] ??= { ...picture, transactions: 0, tests: [] };
    const kind = results.kinds[key];
    if (kind === undefined) return void results.notDrawn++;
    if (kind.transactions++ === 0) this.credit(kind);
  }

  /** Adds the running test to an entry. */
  credit<Entry extends { tests: string[] }>(entry: Entry): Entry {
    if (this.test === undefined) this.unclaimed.add(entry);
    else if (entry.tests.at(-1) !== this.test && !entry.tests.includes(this.test)) entry.tests.push(this.test);
    return entry;
  }
}
