import { Circuit, type Step, type StepOf } from "./circuit";

/** Marks the constant that stands in for a settled result. No handle has this bit. */
const STAND_IN = 1n << 256n;

/**
 * The circuit behind some handles, given that the values of others are settled. What uses a settled value gets a
 * constant in its place, so a running total that is settled at every step falls apart into its steps.
 */
export function circuitGiven(roots: readonly bigint[], stepOf: StepOf, settled: ReadonlySet<bigint>): Circuit {
  const isPin = (handle: bigint): boolean => settled.has(handle) && stepOf(handle).operands.length > 0;
  const cutStepOf = (handle: bigint): Step => {
    if (handle >= STAND_IN) return { name: "settled", handle, operands: [], value: stepOf(handle - STAND_IN).value };
    const step = stepOf(handle);
    const operands = step.operands.map((operand) => (isPin(operand) ? operand + STAND_IN : operand));
    return { ...step, operands, isFree: step.isFree && !settled.has(handle) };
  };
  return new Circuit(roots, cutStepOf, [...settled].filter(isPin));
}
