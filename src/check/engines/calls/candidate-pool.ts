import { reasonFor } from "../../../replay/evm/not-replayed";
import { OUT_OF_TIME, tryOtherInputs } from "../inputs/other-inputs";
import type { Question } from "../../model/question";
import type { Reported } from "../inputs/question-circuit";
import { Collector } from "../../model/collector";
import { now, Progress } from "../../model/progress";
import type { Results } from "../../model/results";
import { worstShowing } from "../../severity/ranking";
import { gradeOf, isAtLeast, SEVERITIES, type Severity } from "../../severity/severity";
import { seekWorseWitnesses } from "../inputs/worse-witnesses";
import type { MadeCall } from "../../facts/abi/calls";
import type { Judge, Verdict } from "./oracle";
import type { Experience } from "./search/observations";
import { shrink } from "./shrinking";
import type { TestEnd } from "./block-log";
import type { CallWitness } from "../../model/witness";
import { describeWitness } from "../../report/witness-text";
import { isMadeUp, type Move } from "./world/world";

/** Gathers what the made-up calls have shown, and in the end reports each finding with its shortest witness. */
export class Evidence {
  /** By `findingKey`, and then by grounds. */
  private readonly witnesses = new Map<string, Map<string, CallWitness>>();
  private readonly questions = new Map<Question, { end: TestEnd; moves: Move[] }>();

  constructor(
    private readonly collector: Collector,
    private readonly experience: Experience,
    private readonly judgeFor: (end: TestEnd) => Promise<Judge>,
    private readonly deadline: number,
  ) {}

  add(end: TestEnd, verdict: Verdict): void {
    const { results, moves } = verdict;
    for (const key of Object.keys(results.findings))
      for (const witness of witnessesIn(verdict, key, end)) this.keep(key, witness);
    // What other inputs do after a bug is that bug's doing.
    if (!verdict.spoils) for (const question of results.questions) this.questions.set(question, { end, moves });
    this.noteLimits(results, end.tests);
  }

  async conclude(): Promise<void> {
    await this.askAboutInputs();
    const { results } = this.collector;
    const progress = new Progress();
    const isSymptom = this.symptomTest();
    for (const [done, [key, witnesses]] of [...this.witnesses].entries()) {
      progress.report(`${done} of ${this.witnesses.size} witnesses shrunk`);
      const ranked = [...witnesses.values()]
        .filter((each) => !isSymptom(each))
        .sort((a, b) => this.rankOf(a) - this.rankOf(b) || compare(a, b));
      const witness = await this.firstShrunk(key, ranked);
      if (witness === undefined) continue;
      const judge = await this.judgeFor(witness.end);
      await judge.world.goTo([...witness.end.blocks, ...witness.calls]);
      const finding = describeWitness(witness, judge.world);
      (results.findings[key] ??= {}).calls = { ...witness.showing, finding, tests: witness.end.tests };
    }
    if (now() > this.deadline && this.witnesses.size > 0)
      this.collector.addNotExplored("Whether fewer calls show a finding", OUT_OF_TIME, []);
  }

  /** A function that makes value from nothing can make any sum wrap, so a wrap behind it waits until that is mended. */
  private symptomTest(): (witness: CallWitness) => boolean {
    const keys = [...Object.keys(this.collector.results.findings), ...this.witnesses.keys()];
    const causes = new Set(
      keys.filter((key) => /:(unbacked-credit|ignored-outcome)$/.test(key)).flatMap(this.reported),
    );
    return ({ showing, calls }) =>
      showing.finding.rule === "wrapped-value" && calls.some(({ entrance }) => causes.has(entrance.title));
  }

  /** Nothing if the tests have shown the finding to be as bad, or if each witness has another finding in it. */
  private async firstShrunk(key: string, witnesses: CallWitness[]): Promise<CallWitness | undefined> {
    const { results } = this.collector;
    for (const witness of witnesses) {
      const severity = this.severityOf(witness);
      if (key in results.findings && isAtLeast(worstShowing(key, results).severity, severity)) break;
      const judge = await this.judgeFor(witness.end);
      const retry = (calls: MadeCall[]): Promise<CallWitness | undefined> =>
        this.retry(key, { ...witness, calls }, severity, judge);
      const shrunk = await shrink(witness, judge.world, this.experience, retry);
      if (shrunk !== witness || (await retry(witness.calls)) || now() > this.deadline) return shrunk;
    }
    return undefined;
  }

  /** The witness, if other calls show the same finding, and as badly. */
  private async retry(
    key: string,
    { end, calls, isDirect }: CallWitness,
    least: Severity,
    judge: Judge,
  ): Promise<CallWitness | undefined> {
    const moves = [...end.blocks, ...calls];
    const last = calls.at(-1);
    try {
      if (now() > this.deadline) return undefined;
      // Recorded anew from the first call on, so that none is taken to be sound unheard.
      await judge.hear(end.blocks, { includes: () => false, admits: () => false });
      let isLast = false;
      const includes = (call: MadeCall): boolean => ((isLast = call === last), true);
      const verdicts = await judge.hear(moves, { includes, admits: () => isLast && !isDirect });
      const verdict = verdicts?.at(-1);
      if (verdict === undefined || verdicts!.slice(0, -1).some(({ spoils }) => spoils)) return undefined;
      if (!(key in verdict.results.findings) && !verdict.spoils) {
        const questions = verdict.results.questions.map((question) => ({
          ...question,
          suspects: question.suspects.filter((suspect) => suspect.key === key),
        }));
        verdict.results.findings = (await this.answer(questions)).findings;
      }
      return witnessesIn(verdict, key, end)
        .filter((each) => isAtLeast(this.severityOf(each), least))
        .sort(compare)[0];
    } catch (error) {
      this.collector.addNotExplored("Whether fewer calls show a finding", reasonFor(error), end.tests);
      return undefined;
    }
  }

  private async askAboutInputs(): Promise<void> {
    const isOpen = ({ key }: { key: string }): boolean => !this.collector.hasFinding(key);
    const questions = [...this.questions].map(([question, origin]) => ({
      question: { ...question, suspects: question.suspects.filter(isOpen), tests: [...origin.end.tests] },
      ...origin,
    }));
    const results = await this.answer(questions.map(({ question }) => question));
    // A showing has its question's own list of tests.
    const origins = new Map(questions.map((each) => [each.question.tests, each]));
    for (const [key, showings] of Object.entries(results.findings)) {
      for (const showing of Object.values(showings)) {
        const { end, moves } = origins.get(showing.tests)!;
        this.keep(key, { end, calls: moves.filter(isMadeUp), showing, isDirect: false });
      }
    }
    this.noteLimits(results);
  }

  private async answer(questions: Question[]): Promise<Results> {
    const collector = new Collector();
    Object.assign(collector.results, { questions, calls: this.collector.results.calls });
    await tryOtherInputs(questions, collector, this.deadline - now(), this.reported);
    await seekWorseWitnesses(collector, this.deadline - now(), this.reported);
    return collector.results;
  }

  private readonly reported: Reported = (key) => {
    const showings = [...(this.witnesses.get(key)?.values() ?? [])].map(({ showing }) => showing);
    return [...this.collector.titlesOf(key), ...this.collector.titlesOf(key, showings)];
  };

  private noteLimits({ ignored, notExplored }: Results, tests?: string[]): void {
    Object.assign(this.collector.results.ignored, ignored);
    for (const entry of Object.values(notExplored))
      this.collector.addNotExplored(entry.subject, entry.reason, tests ?? entry.tests);
  }

  private keep(key: string, witness: CallWitness): void {
    const known = this.witnesses.get(key) ?? this.witnesses.set(key, new Map()).get(key)!;
    const grounds = JSON.stringify(witness.showing.grounds);
    if (!known.has(grounds) || compare(witness, known.get(grounds)!) < 0) known.set(grounds, witness);
  }

  private severityOf({ showing }: CallWitness): Severity {
    return gradeOf(showing.grounds, this.collector.results.calls).severity;
  }

  private rankOf(witness: CallWitness): number {
    return SEVERITIES.indexOf(this.severityOf(witness));
  }
}

function witnessesIn({ moves, results }: Verdict, key: string, end: TestEnd): CallWitness[] {
  const [kind] = Object.values(results.kinds);
  const picture = kind && {
    ...kind,
    nodes: kind.nodes.map((node) => ({ ...node, findings: node.findings.filter((each) => each === key) })),
  };
  return Object.values(results.findings[key] ?? {}).map((showing) => ({
    end,
    calls: moves.filter(isMadeUp),
    showing: { ...showing, picture: showing.picture ?? picture },
    isDirect: showing.picture === undefined,
  }));
}

/** The plainer first. */
function compare(a: CallWitness, b: CallWitness): number {
  return Number(b.isDirect) - Number(a.isDirect) || a.calls.length - b.calls.length;
}
