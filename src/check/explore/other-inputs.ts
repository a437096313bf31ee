import type { Changes } from "../../circuit/circuit";
import { cases } from "../../circuit/search";
import { shrink } from "../../circuit/shrink";
import { solve } from "../../circuit/solver";
import { messageOf } from "../../protocol/text";
import type { Collector } from "../run/collector";
import { now, Progress } from "../run/progress";
import { QuestionCircuit } from "./question-circuit";
import type { Question } from "./questions";
import type { Suspect } from "./suspect";

const SEED = 1;
/** Cases for each input that may vary, within the bounds below. */
const RUNS_AN_INPUT = 150;
const MOST_RUNS = 2000;
/** Cases times gates: about a second of work. */
const MOST_WORK = 5_000_000;

// To rule a wrap out, the solver must consider every input, and its time grows steeply with the history. So it is asked
// about the longest few histories that are still short, or else about the shortest.
const SHORT_HISTORY = 24;
const LONGEST_SOLVED = 2000;
const MOST_ASKED = 3;
const SOLVER_EFFORT = 2_000_000;

export const OUT_OF_TIME = "the budget ran out, which --explore-seconds raises";

interface Lead {
  question: Question;
  suspect: Suspect;
}

/** Answers the questions that the tests have left: first by search, and what is left by the solver. */
export async function tryOtherInputs(questions: Question[], collector: Collector, milliseconds: number): Promise<void> {
  const [deadline, progress] = [now() + milliseconds, new Progress()];
  const isOpen = ({ key }: Suspect): boolean => !collector.hasFinding(key);
  const confirm = (asked: QuestionCircuit, suspect: Suspect, changes: Changes): boolean => {
    const witness = shrink(asked.circuit, changes, (values) => asked.shows(suspect, values));
    if (witness === undefined) return false;
    const { breach, picture } = asked.findingOf(suspect, witness);
    collector.addWitnessed(breach, picture, asked.question.tests);
    return true;
  };
  const gaveUp = new Array<[Lead, string]>();

  // Short histories first: they are quick, and give the plainest witnesses.
  const ordered = questions.toSorted((a, b) => a.steps.length - b.steps.length);
  for (const [done, question] of ordered.entries()) {
    progress.report(`other inputs tried for ${done} of ${ordered.length} transactions`);
    let open = question.suspects.filter(isOpen);
    if (open.length > 0 && now() < deadline) {
      const asked = new QuestionCircuit(question);
      const { circuit } = asked;
      const runs = Math.min(RUNS_AN_INPUT * (circuit.free.length + 1), MOST_RUNS, MOST_WORK / circuit.gates.length);
      const own = { changes: new Map(), values: circuit.values };
      for (const source of [[own], cases(circuit, { runs, seed: SEED })]) {
        for (const { changes, values } of source) {
          for (const suspect of open)
            if (isOpen(suspect) && asked.shows(suspect, values)) confirm(asked, suspect, changes);
          open = open.filter(isOpen);
          if (open.length === 0 || now() > deadline) break;
        }
      }
    }
    if (now() > deadline) for (const suspect of open) gaveUp.push([{ question, suspect }, OUT_OF_TIME]);
  }

  const leads = leadsForSolver(ordered, isOpen);
  for (const [done, lead] of leads.entries()) {
    const { question, suspect } = lead;
    progress.report(`${done} of ${leads.length} questions put to the solver`);
    if (!isOpen(suspect)) continue;
    if (now() > deadline) gaveUp.push([lead, OUT_OF_TIME]);
    else if (question.steps.length > LONGEST_SOLVED)
      gaveUp.push([lead, "the search found nothing, and its history is too long for the solver"]);
    else {
      const asked = new QuestionCircuit(question);
      const limits = { effort: SOLVER_EFFORT, milliseconds: Math.min(deadline - now(), 20_000) };
      const answer = await solve(asked.circuit, asked.condition(suspect), limits).catch((error: unknown) => {
        gaveUp.push([lead, `the solver failed: ${messageOf(error)}`]);
        return "none" as const;
      });
      if (answer === "none" || (answer !== "unknown" && confirm(asked, suspect, answer))) continue;
      gaveUp.push([lead, now() > deadline ? OUT_OF_TIME : "the search found nothing, and the solver gave up"]);
    }
  }

  for (const [{ question, suspect }, reason] of gaveUp.filter(
    ([lead]) => isOpen(lead.suspect) && !lead.suspect.isIgnored,
  )) {
    const { rule, file, line } = suspect.finding;
    collector.addNotExplored(`${rule} at ${file}:${line}`, reason, question.tests);
  }
}

/** @param questions The shortest first. */
function leadsForSolver(questions: Question[], isOpen: (suspect: Suspect) => boolean): Lead[] {
  const byLine = new Map<string, Lead[]>();
  for (const question of questions) {
    for (const suspect of question.suspects.filter((each) => isOpen(each) && !each.isIgnored))
      byLine.set(suspect.key, [...(byLine.get(suspect.key) ?? []), { question, suspect }]);
  }
  return [...byLine.values()].flatMap((leads) => {
    const short = leads.filter(({ question }) => question.steps.length <= SHORT_HISTORY);
    return short.length > 0 ? short.slice(-MOST_ASKED) : [leads[0]];
  });
}
