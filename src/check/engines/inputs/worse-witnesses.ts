import { tryOtherInputs } from "./other-inputs";
import type { Question } from "../../model/question";
import type { Reported } from "./question-circuit";
import type { Suspect } from "./hook";
import { Collector } from "../../model/collector";
import { now } from "../../model/progress";
import { emptyResults, mergeResults } from "../../model/results";
import { worstShowing } from "../../severity/ranking";
import { barrierTo, gradeOf, isAtLeast, type KnownCalls } from "../../severity/severity";

/**
 * The search stops at a line's first witness, which may need the owner to mint near the maximum where a stranger has a
 * way too. So each line that could be worse than it was found to be is tried again, with only what a stranger can change.
 */
export async function seekWorseWitnesses(
  collector: Collector,
  milliseconds: number,
  reported: Reported = () => [],
): Promise<void> {
  const { results } = collector;
  const deadline = now() + milliseconds;
  const { findings, calls } = results;
  const questions = results.questions
    .filter(({ suspects }) => suspects.some(({ key }) => key in findings))
    .map((question) => forStrangers(question, calls));

  for (const severity of ["high", "medium"] as const) {
    const isBelow = (key: string): boolean => !isAtLeast(worstShowing(key, results).severity, severity);
    const lines = new Set(Object.keys(findings).filter(isBelow));
    const asked = questions.flatMap((question) => {
      const changed = [...new Set(question.steps.flatMap(({ isFree, call }) => (isFree && call) || []))];
      const couldBe = ({ key, grounds }: Suspect): boolean =>
        lines.has(key) && grounds !== undefined && gradeOf({ ...grounds, changed }, calls).severity === severity;
      const suspects = question.suspects.filter(couldBe);
      return suspects.length > 0 ? { ...question, suspects } : [];
    });
    const again = new Collector();
    await tryOtherInputs(asked, again, deadline - now(), (key) => [...collector.titlesOf(key), ...reported(key)]);
    mergeResults(results, { ...emptyResults(), findings: again.results.findings });
    for (const { subject, reason, tests } of Object.values(again.results.notExplored))
      collector.addNotExplored(`Whether ${subject} is ${severity}`, reason, tests);
  }
}

/** The inputs that no stranger gives stay as the test had them. A suspect that nothing else reaches is settled. */
function forStrangers(question: Question, calls: KnownCalls): Question {
  const isBarred = (call?: string): boolean => call !== undefined && call in calls && !!barrierTo(calls[call]);
  const steps = question.steps.map((step) => (isBarred(step.call) ? { ...step, isFree: false } : step));
  const varying = new Set<bigint>();
  for (const { handle, isFree, operands } of steps)
    if (isFree || operands.some((operand) => varying.has(operand))) varying.add(handle);
  return { ...question, steps, suspects: question.suspects.filter(({ handle }) => varying.has(handle)) };
}
