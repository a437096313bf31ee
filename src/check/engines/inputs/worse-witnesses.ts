import { Collector } from "../../model/collector";
import { isAtLeast, type KnownCalls } from "../../model/grounds";
import type { OpenClaim, Question } from "../../model/question";
import { emptyResults, mergeResults } from "../../model/results";
import { findingAt } from "../../severity/ranking";
import { barrierTo, gradeOf } from "../../severity/severity";
import { type Answering, tryOtherInputs } from "./other-inputs";
import type { Reported } from "./question-circuit";

/**
 * The search stops at a line's first witness, which may need the owner to mint near the maximum where a stranger has a
 * way too. So each line that could be worse than it was found to be is tried again, with only what a stranger can change.
 */
export async function seekWorseWitnesses(answering: Answering): Promise<void> {
  const { collector } = answering;
  const { results } = collector;
  const { findings, calls } = results;
  const questions = results.questions
    .filter(({ claims }) => claims.some(({ key }) => key in findings))
    .map((question) => forStrangers(question, calls));

  for (const severity of ["high", "medium"] as const) {
    const isBelow = (key: string): boolean => !isAtLeast(findingAt(key, results).severity, severity);
    const lines = new Set(Object.keys(findings).filter(isBelow));
    const asked = questions.flatMap((question) => {
      const changed = [...new Set(question.steps.flatMap(({ isFree, call }) => (isFree && call) || []))];
      const couldBe = ({ key, candidate }: OpenClaim): boolean =>
        lines.has(key) && gradeOf({ ...candidate.grounds, changed }, calls).severity === severity;
      const claims = question.claims.filter(couldBe);
      return claims.length > 0 ? { ...question, claims } : [];
    });
    const again = new Collector();
    const reported: Reported = (key) => [...collector.titlesOf(key), ...(answering.reported?.(key) ?? [])];
    await tryOtherInputs(asked, { ...answering, collector: again, reported });
    mergeResults(results, { ...emptyResults(), findings: again.results.findings });
    for (const { subject, reason, tests } of Object.values(again.results.notExplored))
      collector.addNotExplored(`Whether ${subject} is ${severity}`, reason, tests);
  }
}

/** The inputs that no stranger gives stay as the test had them. A claim that no other input reaches is dropped. */
function forStrangers(question: Question, calls: KnownCalls): Question {
  const isBarred = (call?: string): boolean => call !== undefined && call in calls && !!barrierTo(calls[call]);
  const steps = question.steps.map((step) => (isBarred(step.call) ? { ...step, isFree: false } : step));
  const varying = new Set<bigint>();
  for (const { handle, isFree, operands } of steps)
    if (isFree || operands.some((operand) => varying.has(operand))) varying.add(handle);
  return { ...question, steps, claims: question.claims.filter(({ candidate }) => varying.has(candidate.handle)) };
}
