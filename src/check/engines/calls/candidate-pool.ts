import { reasonFor } from "../../../replay/evm/not-replayed";
import type { Call } from "../../facts/abi/calls";
import { Collector } from "../../model/collector";
import type { Candidate } from "../../model/finding";
import { isAtLeast, SEVERITIES, type Severity } from "../../model/grounds";
import { withFindings } from "../../model/picture";
import { now, OUT_OF_TIME, Progress } from "../../model/progress";
import type { Claim, Question } from "../../model/question";
import type { Results } from "../../model/results";
import { ruleOf } from "../../model/rule";
import type { TestEnd } from "../../model/test-end";
import { findingAt } from "../../severity/ranking";
import { gradeOf } from "../../severity/severity";
import { tryOtherInputs } from "../inputs/other-inputs";
import type { Reported } from "../inputs/question-circuit";
import { seekWorseWitnesses } from "../inputs/worse-witnesses";
import type { Rule } from "./hook";
import type { Judgement, Oracle } from "./oracle";
import type { Observations } from "./search/observations";
import { type Retry, shrink } from "./shrinking";
import { endOf, sendSteps } from "./witnesses";

const SHRINKING = "Whether fewer calls show a finding";

/** Gathers what the made-up calls have shown, and in the end reports each finding with its shortest witness. */
export class CandidatePool {
  /** By `findingKey`, and then by grounds. */
  private readonly candidates = new Map<string, Map<string, Candidate>>();
  private readonly questions: Question[] = [];

  constructor(
    private readonly rules: Rule[],
    private readonly collector: Collector,
    private readonly observations: Observations,
    private readonly oracleFor: (end: TestEnd) => Promise<Oracle>,
    private readonly deadline: number,
  ) {}

  add({ tests }: TestEnd, { results, spoils }: Judgement): void {
    for (const key of Object.keys(results.findings))
      for (const candidate of candidatesIn(results, key)) this.keep(candidate);
    // After a bug, other inputs would only show its effects.
    if (!spoils) this.questions.push(...results.questions.map((question) => ({ ...question, tests })));
    this.noteLimits(results, tests);
  }

  async conclude(): Promise<void> {
    await this.askAboutInputs();
    const { collector } = this;
    const progress = new Progress();
    for (const [done, [key, candidates]] of [...this.candidates].entries()) {
      progress.report(`${done} of ${this.candidates.size} witnesses shrunk`);
      const ranked = [...candidates.values()]
        .filter((each) => !this.isSymptom(each))
        .sort((a, b) => this.rankOf(a) - this.rankOf(b) || compare(a, b));
      const best = await this.firstShrunk(key, ranked);
      if (best !== undefined) collector.addCandidate({ ...best, tests: this.endOf(best).tests });
    }
    if (now() > this.deadline && this.candidates.size > 0) collector.addNotExplored(SHRINKING, OUT_OF_TIME, []);
  }

  /** Whether a step calls a function in which a cause of its rule has been found. It then waits until that is mended. */
  private isSymptom(candidate: Candidate): boolean {
    const { symptomOf = [] } = ruleOf(candidate, this.rules);
    const keys = [...Object.keys(this.collector.results.findings), ...this.candidates.keys()];
    const titles = keys.filter((key) => symptomOf.some(({ id }) => key.endsWith(`:${id}`))).flatMap(this.reported);
    return candidate.witness!.steps.some((step) => titles.includes(step.function));
  }

  /** Nothing if the tests have shown the finding to be as bad, or if each witness has another finding in it. */
  private async firstShrunk(key: string, candidates: Candidate[]): Promise<Candidate | undefined> {
    const { results } = this.collector;
    for (const candidate of candidates) {
      const severity = this.severityOf(candidate);
      if (key in results.findings && isAtLeast(findingAt(key, results).severity, severity)) break;
      if (now() > this.deadline) return candidate;
      const end = this.endOf(candidate);
      const oracle = await this.oracleFor(end);
      const calls = await sendSteps(candidate.witness!, end, oracle.world);
      if (calls === undefined) {
        this.collector.addNotExplored(SHRINKING, "its calls reverted when they were sent again", end.tests);
        return candidate;
      }
      const retry: Retry = (other) => this.retry(candidate, other, oracle);
      const shrunk = await shrink({ candidate, calls }, end, oracle.world, this.observations, retry);
      if (shrunk !== candidate || (await retry(calls)) || now() > this.deadline) return shrunk;
    }
    return undefined;
  }

  /** What other calls show, if that is the same finding, is as bad, and follows no other finding. */
  private async retry(candidate: Candidate, calls: Call[], oracle: Oracle): Promise<Candidate | undefined> {
    const { key, foundBy } = candidate;
    const end = this.endOf(candidate);
    if (now() > this.deadline) return undefined;
    try {
      const judgements = await oracle.judge(end, calls, 0, () => foundBy !== "transaction");
      const last = judgements?.pop();
      if (last === undefined || judgements!.some(({ spoils }) => spoils)) return undefined;
      const { results } = last;
      if (!(key in results.findings) && !last.spoils)
        results.findings = (await this.answer(results.questions, (claim) => claim.key === key)).findings;
      return candidatesIn(results, key)
        .filter((each) => isAtLeast(this.severityOf(each), this.severityOf(candidate)))
        .sort(compare)[0];
    } catch (error) {
      this.collector.addNotExplored(SHRINKING, reasonFor(error), end.tests);
      return undefined;
    }
  }

  private async askAboutInputs(): Promise<void> {
    const results = await this.answer(this.questions, ({ key }) => !this.collector.hasFinding(key));
    for (const key of Object.keys(results.findings))
      for (const candidate of candidatesIn(results, key)) this.keep(candidate);
    this.noteLimits(results);
  }

  private async answer(asked: Question[], isWanted: (claim: Claim) => boolean): Promise<Results> {
    const { rules, deadline, reported } = this;
    const questions = asked.map((question) => ({ ...question, claims: question.claims.filter(isWanted) }));
    const collector = new Collector();
    Object.assign(collector.results, { questions, calls: this.collector.results.calls });
    await tryOtherInputs(questions, { rules, collector, deadline, reported });
    await seekWorseWitnesses({ rules, collector, deadline, reported });
    return collector.results;
  }

  private readonly reported: Reported = (key) => [
    ...this.collector.titlesOf(key),
    ...this.collector.titlesOf(key, [...(this.candidates.get(key)?.values() ?? [])]),
  ];

  private noteLimits({ ignored, notExplored }: Results, tests?: string[]): void {
    Object.assign(this.collector.results.ignored, ignored);
    for (const entry of Object.values(notExplored))
      this.collector.addNotExplored(entry.subject, entry.reason, tests ?? entry.tests);
  }

  private keep(candidate: Candidate): void {
    const { key } = candidate;
    const known = this.candidates.get(key) ?? this.candidates.set(key, new Map()).get(key)!;
    const grounds = JSON.stringify(candidate.grounds);
    if (!known.has(grounds) || compare(candidate, known.get(grounds)!) < 0) known.set(grounds, candidate);
  }

  private endOf({ witness }: Candidate): TestEnd {
    return endOf(witness!, this.collector.results.ends);
  }

  private severityOf({ grounds }: Candidate): Severity {
    return gradeOf(grounds, this.collector.results.calls).severity;
  }

  private rankOf(candidate: Candidate): number {
    return SEVERITIES.indexOf(this.severityOf(candidate));
  }
}

/** One that a call shows as it is gets the picture of that call. */
function candidatesIn({ findings, kinds }: Results, key: string): Candidate[] {
  const [kind] = Object.values(kinds);
  return Object.values(findings[key] ?? {}).map((candidate) => ({
    ...candidate,
    picture: candidate.picture ?? withFindings(kind, [candidate]),
  }));
}

/** The plainer first: one that needs no change, and then the one with fewer steps. */
function compare(a: Candidate, b: Candidate): number {
  const needsChange = ({ foundBy }: Candidate): number => Number(foundBy !== "transaction");
  return needsChange(a) - needsChange(b) || a.witness!.steps.length - b.witness!.steps.length;
}
