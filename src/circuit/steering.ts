import { maxValueOf } from "../protocol/fhe-types";
import type { Case, Changes, Circuit, Values } from "./circuit";
import type { Draws } from "./draws";
import { COMPARISONS } from "./operations";

const MOST_REPAIRS = 3;

/** A change to one free leaf that may turn a comparison, or land just beside where it turns. */
export function steer(circuit: Circuit, comparison: number, values: Values, draws: Draws): [number, bigint] {
  return steerTo(circuit, comparison, 1n - values[comparison], values, draws);
}

/**
 * These changes, with a few more if a pin needs them: where a sum is pinned, one term cannot change alone.
 * Gives nothing if it found none that keep every pin.
 */
export function repair(
  circuit: Circuit,
  changes: Changes,
  draws: Draws,
  mayChange = (leaf: number): boolean => !changes.has(leaf),
): Case | undefined {
  let repaired = changes;
  let values = circuit.compute(changes);
  for (let tries = 0; ; tries++) {
    const [broken] = circuit.brokenPins(values);
    if (broken === undefined) return { changes: repaired, values };
    if (tries === MOST_REPAIRS) return undefined;
    const [leaf, value] = steerTo(circuit, broken, circuit.values[broken], values, draws);
    if (!mayChange(leaf)) continue;
    repaired = new Map(repaired).set(leaf, value);
    values = circuit.compute(repaired);
  }
}

/**
 * A change to one free leaf that may give a gate this value. It works back from the gate through one operand at each
 * step, so it is a guess that the evaluator must confirm.
 */
export function steerTo(circuit: Circuit, gate: number, value: bigint, values: Values, draws: Draws): [number, bigint] {
  const { gates } = circuit;
  let index = gate;
  let wanted = value;
  while (!gates[index].isFree) {
    const { name, operands } = gates[index];
    const taken = name === "select" ? operands[values[operands[0]] === 0n ? 2 : 1] : undefined;
    const next =
      taken !== undefined && gates[taken].varies ? taken : draws.pick(operands.filter((each) => gates[each].varies));
    const isFirst = next === operands[0];
    const other = values[operands[isFirst ? operands.length - 1 : 0]];
    if (COMPARISONS.has(name)) wanted = other + draws.pick([0n, 0n, 1n, -1n]);
    else if (name === "select" && isFirst) wanted = 1n - values[next];
    else wanted = operandFor(name, wanted, other, isFirst);
    index = next;
    wanted = wanted & maxValueOf(gates[next].type);
  }
  return [index, wanted];
}

/** What one operand should be for an operation to give `result`, while the other stays. */
function operandFor(name: string, result: bigint, other: bigint, isFirst: boolean): bigint {
  if (name === "add") return result - other;
  if (name === "sub") return isFirst ? result + other : other - result;
  if (name === "xor") return result ^ other;
  if (name === "not") return ~result;
  if (name === "mul" && other !== 0n) return result / other;
  if (name === "div" && isFirst) return result * other;
  if (name === "shr" && isFirst) return result << (other % 256n);
  return name === "shl" && isFirst ? result >> (other % 256n) : result;
}
