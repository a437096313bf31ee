import { reasonFor } from "../../../replay/evm/not-replayed";
import type { Call } from "../../facts/abi/calls";
import { Collector } from "../../model/collector";
import { asFinding, type Candidate, isToReview } from "../../model/finding";
import { isAtLeast, SEVERITIES, type Severity } from "../../model/grounds";
import { withFindings } from "../../model/picture";
import { now, OUT_OF_TIME } from "../../model/progress";
import type { Claim, Question } from "../../model/question";
import { addIgnored, type Results } from "../../model/results";
import { ruleOf } from "../../model/rule";
import type { Genesis } from "../../model/test-end";
import type { ChangedValue, Start } from "../../model/witness";
import { findingAt } from "../../severity/ranking";
import { gradeOf } from "../../severity/severity";
import { tryOtherInputs } from "../inputs/other-inputs";
import type { Reported } from "../inputs/question-circuit";
import { seekWorseWitnesses } from "../inputs/worse-witnesses";
import type { Rule } from "./hook";
import type { Judgement, Oracle } from "./oracle";
import type { Observations } from "./search/observations";
import { type Retry, shrinkCalls } from "./shrinking";

import type { StartingPoint } from "./starting-points";
import { sendSteps } from "./witnesses";

const SHRINKING = "Whether fewer calls show a finding";

/** What is known when the calls have been made, and the tests' own questions answered. */
export interface Conclusion extends Pick<Results, "findings" | "ignored"> {
  deadline: number;
}

/** Gathers what the made-up calls have shown, and in the end reports each finding with its shortest witness. */
export class CandidatePool {
  /** By `findingKey`, and then by grounds. */
  private readonly candidates = new Map<string, Map<string, Candidate>>();
  private readonly questions: Question[] = [];
  private readonly points = new Map<Start, StartingPoint>();
  private deadline = Infinity;

  constructor(
    private readonly rules: Rule[],
    private readonly collector: Collector,
    private readonly observations: Observations,
    private readonly oracleOn: (genesis: Genesis) => Promise<Oracle>,
  ) {}

  add(point: StartingPoint, { results, spoils }: Judgement): void {
    const { tests } = point;
    this.points.set(point.start, point);
    for (const key of Object.keys(results.findings))
      for (const candidate of candidatesIn(results, key)) this.keep(candidate);
    // After a bug, other inputs would only show its effects.
    if (!spoils) this.questions.push(...results.questions.map((question) => ({ ...question, tests })));
    this.noteLimits(results, tests);
  }

  async conclude(known: Conclusion): Promise<Candidate[]> {
    const { collector, rules } = this;
    this.deadline = known.deadline;
    collector.results.findings = known.findings;
    addIgnored(collector.results, known.ignored);
    await this.askAboutInputs();
    const keys = [...Object.keys(known.findings), ...this.candidates.keys()];
    const found: Candidate[] = [];
    for (const [key, candidates] of this.candidates) {
      if (isToReview(key) && found.some((each) => each.key === asFinding(key))) continue;
      const ranked = [...candidates.values()]
        .filter(
          (each) =>
            !isSymptom(each, rules, keys, this.reported) &&
            !each.unless?.some((excuse) => this.observations.excuses.has(excuse)),
        )
        .sort((a, b) => this.rankOf(a) - this.rankOf(b) || plainerFirst(a, b));
      const best = await this.firstShrunk(key, ranked);
      if (best !== undefined) found.push({ ...best, tests: this.pointOf(best).tests });
    }
    if (now() > this.deadline && found.length > 0) collector.addNotExplored(SHRINKING, OUT_OF_TIME, []);
    return found;
  }

  /** Nothing if the tests have shown the finding to be as bad, or if each witness has another finding in it. */
  private async firstShrunk(key: string, candidates: Candidate[]): Promise<Candidate | undefined> {
    const { results } = this.collector;
    for (const candidate of candidates) {
      const severity = this.severityOf(candidate);
      if (key in results.findings && isAtLeast(findingAt(key, results).severity, severity)) break;
      if (now() > this.deadline) return candidate;
      const point = this.pointOf(candidate);
      const oracle = await this.oracleOn(point.genesis);
      const calls = await sendSteps(candidate.witness!, point.blocks, oracle.world);
      if (calls === undefined) {
        this.collector.addNotExplored(SHRINKING, "its calls reverted when they were sent again", point.tests);
        return candidate;
      }
      // With fewer calls, an entry to review may turn out to need no condition, and then stays a finding.
      let aim = candidate;
      const retry: Retry<Candidate> = async (other) => {
        const found = await this.retry(aim, other, oracle);
        if (found !== undefined && found.key !== aim.key) aim = found;
        return found;
      };
      const endsInRevert = candidate.witness!.steps.at(-1)!.reverts;
      const subject = { found: candidate, calls, retry, inputsFor, endsInRevert, deadline: this.deadline };
      const shrunk = await shrinkCalls(subject, point, oracle.world, this.observations);
      if (shrunk !== candidate || (await retry(calls)) || now() > this.deadline) return shrunk;
    }
    return undefined;
  }

  /** What other calls show, if that is the same finding, is as bad, and follows no other finding. */
  private async retry(candidate: Candidate, calls: Call[], oracle: Oracle): Promise<Candidate | undefined> {
    const { key, foundBy } = candidate;
    const point = this.pointOf(candidate);
    if (now() > this.deadline) return undefined;
    try {
      const judgements = await oracle.judge(point, calls, 0, () => foundBy !== "transaction");
      const last = judgements?.pop();
      if (last === undefined || judgements!.some(({ spoils }) => spoils)) return undefined;
      const { results } = last;
      if (!(key in results.findings) && !last.spoils)
        results.findings = (await this.answer(results.questions, (claim) => claim.key === key)).findings;
      return candidatesIn(results, asFinding(key) in results.findings ? asFinding(key) : key)
        .filter((each) => isAtLeast(this.severityOf(each), this.severityOf(candidate)))
        .filter((each) => !each.isOfZero || candidate.isOfZero)
        .sort(plainerFirst)[0];
    } catch (error) {
      this.collector.addNotExplored(SHRINKING, reasonFor(error), point.tests);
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
    addIgnored(this.collector.results, ignored);
    for (const entry of Object.values(notExplored))
      this.collector.addNotExplored(entry.subject, entry.reason, tests ?? entry.tests);
  }

  private keep(candidate: Candidate): void {
    const { key } = candidate;
    const known = this.candidates.get(key) ?? this.candidates.set(key, new Map()).get(key)!;
    const grounds = JSON.stringify([candidate.grounds, candidate.unless]);
    if (!known.has(grounds) || plainerFirst(candidate, known.get(grounds)!) < 0) known.set(grounds, candidate);
  }

  private pointOf({ witness }: Candidate): StartingPoint {
    return this.points.get(witness!.start)!;
  }

  private severityOf({ grounds }: Candidate): Severity {
    return gradeOf(grounds, this.collector.results.calls).severity;
  }

  private rankOf(candidate: Candidate): number {
    return SEVERITIES.indexOf(this.severityOf(candidate));
  }
}

function inputsFor({ witness }: Candidate): Map<bigint, bigint> {
  const inputs = witness!.changes.filter(({ kind }) => kind === "input" || kind === "draw") as ChangedValue[];
  return new Map(inputs.map(({ handle, value }) => [BigInt(handle), BigInt(value!)]));
}

/** One that a call shows as it is gets the picture of that call. */
function candidatesIn({ findings, kinds }: Results, key: string): Candidate[] {
  const [kind] = Object.values(kinds);
  return Object.values(findings[key] ?? {}).map((candidate) => ({
    ...candidate,
    picture: candidate.picture ?? withFindings(kind, [candidate]),
  }));
}

/**
 * Whether a step calls a function in which a cause of its rule has been found. It then waits until that is mended.
 * @param keys Those of all findings.
 */
export function isSymptom(candidate: Candidate, rules: Rule[], keys: string[], reported: Reported): boolean {
  const { symptomOf = [] } = ruleOf(candidate, rules);
  const titles = keys.filter((key) => symptomOf.some(({ id }) => key.endsWith(`:${id}`))).flatMap(reported);
  return candidate.witness!.steps.some((step) => titles.includes(step.function));
}

/** One that shows harm, then one that needs no change, and then the one with fewer steps. */
export function plainerFirst(a: Candidate, b: Candidate): number {
  const needsChange = ({ foundBy }: Candidate): number => Number(foundBy !== "transaction");
  const isOfZero = (each: Candidate): number => Number(each.isOfZero === true);
  return (
    isOfZero(a) - isOfZero(b) || needsChange(a) - needsChange(b) || a.witness!.steps.length - b.witness!.steps.length
  );
}
