import { bitsOf, FheTypes } from "../protocol/fhe-types";
import type { Circuit, Gate, Values } from "./circuit";
import { noticesWrap } from "./noticing";
import { COMPARISONS, computationOf } from "./operations";
import { unboundedResult, wraps } from "./wrapping";

/** A value that is wrong because of the gates in `causes`. */
interface Spoiled {
  causes: number[];
  /** What it would be with numbers of any size, where that can be told. */
  exact?: bigint;
}

const LARGEST_FOLLOWED = 1n << 1024n;

/** The low bits of a random number are a random number. */
export function isNarrowedDraw(gates: Gate[], { name, operands }: Gate): boolean {
  return name === "cast" && gates[operands[0]].name === "random";
}

/** Each gate that wrapped and spoiled a kept value, with the first such value. */
export function keptWraps(circuit: Circuit, values: Values, isKept: (gate: Gate) => boolean): Map<number, number> {
  const { gates } = circuit;
  const spoiled = new Map<number, Spoiled>();
  const reached = new Map<number, number>();
  const exactOf = (index: number): bigint | undefined =>
    spoiled.has(index) ? spoiled.get(index)!.exact : values[index];

  gates.forEach((gate, index) => {
    const { name, operands } = gate;
    // A history keeps no operands of what cannot vary.
    if (operands.length === 0 || isNarrowedDraw(gates, gate)) return;
    const hasWrapped = wraps(gate, values);
    if (!hasWrapped && !operands.some((operand) => spoiled.has(operand))) return;
    const passed = passedOn(gates, index, values, spoiled);
    if (!hasWrapped && !passed.some((operand) => spoiled.has(operand))) return;
    const exact = exactResult(gate, operands.map(exactOf));
    // A wrap that a later step undoes or masks, as in a - b + c, leaves the right value.
    if (exact === values[index]) return;

    const inherited = passed.flatMap((operand) => spoiled.get(operand)?.causes ?? []);
    if (COMPARISONS.has(name)) {
      const [left, right] = operands.map(exactOf);
      // As in a * b / b == a.
      const isRoundTrip = left === right && operands.some((operand) => values[operand] === left);
      const notices = (side: number): boolean =>
        spoiled.get(side)?.causes.some((cause) => noticesWrap(circuit, index, side, cause, values[index])) === true;
      if (exact === undefined || isRoundTrip || operands.some(notices)) return;
    }
    const causes = [...new Set(hasWrapped ? [...inherited, index] : inherited)];
    if (isKept(gate)) for (const cause of causes.splice(0)) if (!reached.has(cause)) reached.set(cause, index);
    spoiled.set(index, { causes, exact });
  });
  return reached;
}

/** The operands whose faults carry over to the result. */
function passedOn(gates: Gate[], index: number, values: Values, spoiled: Map<number, Spoiled>): number[] {
  const { name, operands } = gates[index];
  if (name === "select") return [operands[0], operands[values[operands[0]] === 0n ? 2 : 1]];
  if (name !== "min" && name !== "max") return operands;
  // max(a + b, a) and min(a - b, a) test for the wrap and select it away, in one step.
  const taken = operands.find((operand) => values[operand] === values[index])!;
  const isGuard = (operand: number): boolean =>
    operand !== taken && (spoiled.get(operand)?.causes ?? []).every((cause) => gates[cause].operands.includes(taken));
  return operands.filter((operand) => !isGuard(operand));
}

function exactResult({ name, type }: Gate, operands: Array<bigint | undefined>): bigint | undefined {
  if (name === "select") return operands[0] === undefined ? undefined : operands[operands[0] === 0n ? 2 : 1];
  if ((name === "mul" || name === "and") && operands.includes(0n)) return 0n;
  if (operands.some((value) => value === undefined || value > LARGEST_FOLLOWED || -value > LARGEST_FOLLOWED))
    return undefined;
  const [a, b] = operands as bigint[];
  if (type === FheTypes.Bool) return computationOf(name, type)(a, b, 0n);
  if (name === "and") return a & b;
  if (name === "shr") return a >= 0n && b >= 0n ? a >> (b % BigInt(bitsOf(type))) : undefined;
  if (name === "min" || name === "max") return a < b === (name === "min") ? a : b;
  if (name === "rem") return b > 0n ? ((a % b) + b) % b : undefined;
  if (name === "div") return a >= 0n && b > 0n ? a / b : undefined;
  return unboundedResult(name, a, b);
}
