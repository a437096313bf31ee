import { uniformCases, wrappingCases } from "../../../circuit/aiming";
import type { Changes } from "../../../circuit/circuit";
import { cases } from "../../../circuit/search";
import { shrink } from "../../../circuit/shrink";
import { solve } from "../../../circuit/solver";
import { groupBy } from "../../../protocol/lists";
import { messageOf } from "../../../protocol/text";
import type { Collector } from "../../model/collector";
import { now, Progress } from "../../model/progress";
import { nested } from "./nested-questions";
import { QuestionCircuit, type Reported } from "./question-circuit";
import type { Question } from "../../model/question";
import type { Suspect } from "./hook";

const SEED = 1;
/** Cases for each input that may vary, within the bounds below. */
const RUNS_AN_INPUT = 150;
const MOST_RUNS = 2000;
/** Cases times gates: about a second of work. */
const MOST_WORK = 5_000_000;

// To rule a wrap out, the solver must consider every input, and its time grows steeply with the history. So it is asked
// about a line in each short history, and in each that has not met the line before.
const SHORT_HISTORY = 24;
const LONGEST_SOLVED = 2000;
const SOLVER_EFFORT = 2_000_000;

export const OUT_OF_TIME = "the budget ran out, which --explore-seconds raises";

interface Lead {
  question: Question;
  suspect: Suspect;
}

/**
 * Answers the questions that the tests have left: first by search, and what is left by the solver.
 * @param reported The findings that the collector lacks. Their symptoms are no witnesses either.
 */
export async function tryOtherInputs(
  questions: Question[],
  collector: Collector,
  milliseconds: number,
  reported: Reported = () => [],
): Promise<void> {
  const hunt = new Hunt(collector, reported, now() + milliseconds);
  // Short histories first: they are quick, and give the plainest witnesses.
  const groups = nested(questions);
  const ordered = questions.toSorted((a, b) => a.steps.length - b.steps.length);
  // Wraps last, as a wrap may be only a symptom of the others.
  for (const isWrap of [false, true]) {
    const leadsOf = (question: Question): Lead[] =>
      question.suspects
        .filter(({ claim }) => (claim.kind === "wrap") === isWrap)
        .map((suspect) => ({ question, suspect }));
    for (const [done, group] of groups.entries()) {
      hunt.progress.report(`other inputs tried for ${done} of ${groups.length} histories`);
      hunt.search(group, group.toReversed().flatMap(leadsOf));
    }
    const lines = ordered.flatMap((question) => byLine(leadsOf(question)));
    for (const [done, leads] of lines.entries()) {
      hunt.progress.report(`${done} of ${lines.length} questions put to the solver`);
      await hunt.solve(leads);
    }
  }
  hunt.listWhatIsOpen();
}

class Hunt {
  readonly progress = new Progress();
  private readonly gaveUp = new Array<[Lead, string]>();
  /** The lines that the solver has been asked about, and those that it has ruled out in some history. */
  private readonly asked = new Set<string>();
  private readonly ruledOut = new Set<string>();

  constructor(
    private readonly collector: Collector,
    private readonly reported: Reported,
    private readonly deadline: number,
  ) {}

  search(group: Question[], leads: Lead[]): void {
    let open = leads.filter(this.isOpen);
    if (open.length > 0 && now() < this.deadline) {
      const asked = this.circuitOf(group);
      const { circuit } = asked;
      open = open.filter(({ suspect }) => asked.mayShow(suspect));
      const runs = Math.min(RUNS_AN_INPUT * (circuit.free.length + 1), MOST_RUNS, MOST_WORK / circuit.gates.length);
      const aimed = { runs: runs / 4, seed: SEED };
      const targets = open.flatMap(({ suspect: { claim } }) =>
        claim.kind === "wrap" ? circuit.indexOf(claim.result) : [],
      );
      for (const source of [
        [{ changes: new Map(), values: circuit.values }],
        cases(circuit, { runs, seed: SEED }),
        uniformCases(circuit, [...asked.leavesByLine(), circuit.free], aimed),
        wrappingCases(circuit, targets.reverse(), aimed),
      ]) {
        for (const { changes, values } of source) {
          for (const lead of open)
            if (asked.shows(lead.suspect, values) && this.isOpen(lead) && this.confirm(asked, lead, changes))
              open = open.filter(this.isOpen);
          if (open.length === 0) return;
          if (now() > this.deadline) break;
        }
      }
    }
    if (now() > this.deadline) for (const lead of open) this.gaveUp.push([lead, OUT_OF_TIME]);
  }

  /** @param leads Those of one line in one transaction. */
  async solve(leads: Lead[]): Promise<void> {
    const [lead] = leads;
    const { question, suspect } = lead;
    const { length } = question.steps;
    const isOwed = length <= SHORT_HISTORY || !this.asked.has(suspect.key);
    if (!this.isOpen(lead) || suspect.isIgnored || !(isOwed || isFirstAtLine(lead))) return;
    this.asked.add(suspect.key);
    const giveUp = (reason: string): void => {
      if (isOwed || !this.ruledOut.has(suspect.key))
        this.gaveUp.push([lead, now() > this.deadline ? OUT_OF_TIME : reason]);
    };
    if (now() > this.deadline) return giveUp(OUT_OF_TIME);
    const asked = this.circuitOf([question]);
    const suspects = leads.map((each) => each.suspect).filter((each) => asked.mayShow(each));
    if (suspects.length === 0) return void this.ruledOut.add(suspect.key);
    if (length > LONGEST_SOLVED) return giveUp("the search found nothing, and its history is too long for the solver");

    const limits = { effort: SOLVER_EFFORT, milliseconds: Math.min(this.deadline - now(), 20_000) };
    const answer = await solve(asked.circuit, asked.condition(suspects), limits).catch((error: unknown) => ({ error }));
    if (answer === "none") this.ruledOut.add(suspect.key);
    else if (answer !== "unknown" && "error" in answer) giveUp(`the solver failed: ${messageOf(answer.error)}`);
    else if (answer === "unknown" || !leads.some((each) => this.confirm(asked, each, answer)))
      giveUp("the search found nothing, and the solver gave up");
  }

  listWhatIsOpen(): void {
    for (const [{ question, suspect }, reason] of this.gaveUp.filter(([lead]) => this.isOpen(lead))) {
      const { rule, file, line } = suspect.finding;
      if (!suspect.isIgnored) this.collector.addNotExplored(`${rule} at ${file}:${line}`, reason, question.tests);
    }
  }

  private readonly isOpen = ({ suspect }: Lead): boolean => !this.collector.hasFinding(suspect.key);

  private circuitOf(group: Question[]): QuestionCircuit {
    return new QuestionCircuit(group, (key) => [...this.collector.titlesOf(key), ...this.reported(key)]);
  }

  private confirm(asked: QuestionCircuit, { question, suspect }: Lead, changes: Changes): boolean {
    const witness = shrink(asked.circuit, changes, (values) => asked.shows(suspect, values));
    if (witness === undefined) return false;
    const { breach, picture } = asked.findingOf(suspect, question.picture, witness);
    this.collector.addWitnessed(breach, picture, question.tests);
    return true;
  }
}

function byLine(leads: Lead[]): Lead[][] {
  return [...groupBy(leads, ({ suspect }) => suspect.key).values()];
}

/** Whether no earlier transaction of its history has computed at that line. */
function isFirstAtLine({ question: { steps }, suspect }: Lead): boolean {
  const own = steps.find(({ handle }) => handle === suspect.handle)!;
  return !steps.some(({ line, age }) => line === own.line && age > 0 && age < own.age);
}
