import type { Claim, HistoryStep, Question } from "../../model/question";

/**
 * A question cut down to the operations near some claims, with every earlier value free to be anything. What cannot
 * happen then cannot happen in any history, and the solver sees that at once.
 * @param depth How many operations it goes back.
 * @returns Nothing if that is the whole history anyway.
 */
export function lastStepsOf(question: Question, claims: Claim[], depth: number): Question | undefined {
  const byHandle = new Map(question.steps.map((step) => [step.handle, step]));
  // What is made from a value tells whether a fault in it is kept.
  const computed = new Set(claims.flatMap(({ handles }) => handles.slice(0, 1)));
  for (const { handle, operands } of question.steps)
    if (operands.some((operand) => computed.has(operand))) computed.add(handle);
  for (const handle of claims.flatMap(({ handles }) => handles)) computed.add(handle);

  const operandsOf = (handles: Set<bigint>): bigint[] => [...handles].flatMap((each) => byHandle.get(each)!.operands);
  // Products and quotients are what the solver is slow on, and a guard seldom rests on one.
  const isCheap = (handle: bigint): boolean => !/^(mul|square|div|rem)$/.test(byHandle.get(handle)!.name);
  for (let level = 1; level < depth; level++)
    for (const operand of operandsOf(computed).filter(isCheap)) computed.add(operand);
  const needed = new Set([...computed, ...operandsOf(computed)]);
  const isCut = ({ handle, operands }: HistoryStep): boolean => !computed.has(handle) && operands.length > 0;
  const kept = question.steps.filter(({ handle }) => needed.has(handle));
  if (!kept.some(isCut)) return undefined;
  const steps = kept.map((step) => (isCut(step) ? { ...step, name: "earlier", operands: [], isFree: true } : step));
  return { ...question, steps, pins: [], causes: [] };
}
