import { uniformCases, wrappingCases } from "../../../circuit/aiming";
import type { Changes } from "../../../circuit/circuit";
import { cases } from "../../../circuit/search";
import { shrink } from "../../../circuit/shrink";
import { type Limits, solve } from "../../../circuit/solver";
import { groupBy } from "../../../protocol/lists";
import { messageOf } from "../../../protocol/text";
import type { Collector } from "../../model/collector";
import { commentName } from "../../model/finding";
import { now, OUT_OF_TIME, Progress } from "../../model/progress";
import type { Claim, OpenClaim, Question } from "../../model/question";
import { ruleOf } from "../../model/rule";
import type { InputsRule } from "./hook";
import { lastStepsOf } from "./last-steps";
import { nested } from "./nested-questions";
import { QuestionCircuit, type Reported } from "./question-circuit";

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

/** How many operations back a claim is first tried, and with how much effort. Most guards are that near. */
const NEAR_DEPTHS = [2, 4];
const NEAR_EFFORT = 200_000;

/** A claim, and the question that has it. */
interface Task {
  question: Question;
  claim: OpenClaim;
}

/** What answering questions takes. */
export interface Answering {
  rules: InputsRule[];
  collector: Collector;
  /** As `now` counts. */
  deadline: number;
  /** The findings that the collector lacks. Their symptoms are not reported either. */
  reported?: Reported;
}

/** Answers the questions that the tests have left: first by search, and what is left by the solver. */
export async function tryOtherInputs(questions: Question[], answering: Answering): Promise<void> {
  const search = new InputSearch(answering);
  // Short histories first: they are quick, and give the plainest witnesses.
  const groups = nested(questions);
  const ordered = questions.toSorted((a, b) => a.steps.length - b.steps.length);
  // Symptoms come last, when their causes are known.
  for (const isSymptom of [false, true]) {
    const tasksOf = (question: Question): Task[] =>
      question.claims
        .filter((claim) => (ruleOf(claim, answering.rules).symptomOf !== undefined) === isSymptom)
        .map((claim) => ({ question, claim }));
    for (const [done, group] of groups.entries()) {
      search.progress.report(`other inputs tried for ${done} of ${groups.length} histories`);
      search.search(group, group.toReversed().flatMap(tasksOf));
    }
    // A line that a comment silences gets only the time that the others leave.
    const isIgnored = ([{ claim }]: Task[]): number => Number(claim.candidate.ignoredBy !== undefined);
    const lines = ordered.flatMap((question) => byLine(tasksOf(question))).sort((a, b) => isIgnored(a) - isIgnored(b));
    for (const [done, tasks] of lines.entries()) {
      search.progress.report(`${done} of ${lines.length} questions put to the solver`);
      await search.solve(tasks);
    }
  }
  search.listWhatIsOpen();
}

class InputSearch {
  readonly progress = new Progress();
  private readonly gaveUp = new Array<[Task, string]>();
  /** The lines that the solver has been asked about, and those that it has ruled out in some history. */
  private readonly solved = new Set<string>();
  private readonly ruledOut = new Set<string>();

  private readonly collector: Collector;
  private readonly deadline: number;

  constructor(private readonly answering: Answering) {
    this.collector = answering.collector;
    this.deadline = answering.deadline;
  }

  search(group: Question[], tasks: Task[]): void {
    let open = tasks.filter(this.isOpen);
    if (open.length > 0 && now() < this.deadline) {
      const history = this.circuitOf(group);
      const { circuit } = history;
      open = open.filter(({ claim }) => history.mayShow(claim));
      const runs = Math.min(RUNS_AN_INPUT * (circuit.free.length + 1), MOST_RUNS, MOST_WORK / circuit.gates.length);
      const aimed = { runs: runs / 4, seed: SEED };
      const targets = open.flatMap(({ claim }) => history.meaningOf(claim).wrappingGate ?? []);
      for (const source of [
        [{ changes: new Map(), values: circuit.values }],
        cases(circuit, { runs, seed: SEED }),
        uniformCases(circuit, [...history.leavesByLine(), circuit.free], aimed),
        wrappingCases(circuit, targets.reverse(), aimed),
      ]) {
        for (const { changes, values } of source) {
          for (const task of open)
            if (history.shows(task.claim, values) && this.isOpen(task) && this.confirm(history, task, changes))
              open = open.filter(this.isOpen);
          if (open.length === 0) return;
          if (now() > this.deadline) break;
        }
      }
    }
    if (now() > this.deadline) for (const task of open) this.gaveUp.push([task, OUT_OF_TIME]);
  }

  /** @param tasks Those of one line in one transaction. */
  async solve(tasks: Task[]): Promise<void> {
    const [task] = tasks;
    const { question, claim } = task;
    const { length } = question.steps;
    const isOwed = length <= SHORT_HISTORY || !this.solved.has(claim.key);
    if (!this.isOpen(task) || !(isOwed || isFirstAtLine(task))) return;
    this.solved.add(claim.key);
    const giveUp = (reason: string): void => {
      if (isOwed || !this.ruledOut.has(claim.key))
        this.gaveUp.push([task, now() > this.deadline ? OUT_OF_TIME : reason]);
    };
    if (now() > this.deadline) return giveUp(OUT_OF_TIME);
    const history = this.circuitOf([question]);
    const claims = tasks.map((each) => each.claim).filter((each) => history.mayShow(each));
    if (claims.length === 0 || (await this.isRuledOutNearby(question, claims)))
      return void this.ruledOut.add(claim.key);
    if (length > LONGEST_SOLVED) return giveUp("the search found nothing, and its history is too long for the solver");

    const answer = await solve(history.circuit, history.condition(claims), this.limits(SOLVER_EFFORT)).catch(
      (error: unknown) => ({
        error,
      }),
    );
    if (answer === "none") this.ruledOut.add(claim.key);
    else if (answer !== "unknown" && "error" in answer) giveUp(`the solver failed: ${messageOf(answer.error)}`);
    else if (answer === "unknown" || !tasks.some((each) => this.confirm(history, each, answer)))
      giveUp("the search found nothing, and the solver gave up");
  }

  listWhatIsOpen(): void {
    for (const [{ question, claim }, reason] of this.gaveUp.filter(([task]) => this.isOpen(task))) {
      const { rule, file, line, ignoredBy } = claim.candidate;
      const subject = ignoredBy ? commentName(ignoredBy) : `${rule} at ${file}:${line}`;
      this.collector.addNotExplored(subject, reason, question.tests);
    }
  }

  private readonly isOpen = ({ claim }: Task): boolean => !this.collector.hasFinding(claim.key);

  private async isRuledOutNearby(question: Question, claims: Claim[]): Promise<boolean> {
    for (const near of NEAR_DEPTHS.flatMap((depth) => lastStepsOf(question, claims, depth) ?? [])) {
      const history = this.circuitOf([near]);
      // If the solver fails here, it does so again on the whole history, and that is reported.
      const answer = await solve(history.circuit, history.looseCondition(claims), this.limits(NEAR_EFFORT)).catch(
        () => undefined,
      );
      if (answer === "none") return true;
    }
    return false;
  }

  private limits(effort: number): Limits {
    return { effort, milliseconds: Math.min(this.deadline - now(), 20_000) };
  }

  private circuitOf(group: Question[]): QuestionCircuit {
    const { rules, collector, reported } = this.answering;
    return new QuestionCircuit(group, rules, (key) => [...collector.titlesOf(key), ...(reported?.(key) ?? [])]);
  }

  private confirm(history: QuestionCircuit, { question, claim }: Task, changes: Changes): boolean {
    const shown = shrink(history.circuit, changes, (values) => history.shows(claim, values));
    if (shown === undefined) return false;
    this.collector.addCandidate(history.candidateOf(claim, question, shown));
    return true;
  }
}

function byLine(tasks: Task[]): Task[][] {
  return [...groupBy(tasks, ({ claim }) => claim.key).values()];
}

/** Whether no earlier transaction of its history has computed at that line. */
function isFirstAtLine({ question: { steps }, claim }: Task): boolean {
  const own = steps.find(({ handle }) => handle === claim.candidate.handle)!;
  return !steps.some(({ line, age }) => line === own.line && age > 0 && age < own.age);
}
