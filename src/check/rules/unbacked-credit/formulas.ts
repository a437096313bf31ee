import { FheTypes } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import type { Recording } from "../../../replay/recording/recording";

// A handle is a hash, so it can stand for an unknown number. Doing a transaction's sums and products on the handles
// themselves then gives two values the same result only if their formulas are equal: the test's numbers play no part.

const PRIME = 2n ** 255n - 19n;

export type Formula = (handle: bigint) => bigint;

export function difference(formula: Formula, from: bigint | undefined, to: bigint | undefined): bigint {
  return reduced((to ? formula(to) : 0n) - (from ? formula(from) : 0n));
}

/**
 * @param isAsTested Whether each choice goes as it did in the test. Otherwise, equal formulas are equal for all inputs.
 * @param constantOf The value of an earlier handle that cannot vary.
 */
export function formulasOf(
  { operations, values, slots }: Recording,
  isAsTested: boolean,
  constantOf: (handle: bigint) => bigint | undefined,
): Formula {
  const formulas = new Map<bigint, bigint>();
  const held = new Set([...slots.values()].map(({ before }) => before));
  const formula: Formula = (handle) =>
    isAsTested && typeOf(handle) === FheTypes.Bool
      ? (values.get(handle) ?? 0n)
      : (formulas.get(handle) ?? constantOf(handle) ?? handle);

  for (const { name, handle, operands } of operations) {
    const [a, b, c] = operands.map(formula);
    const isFlag = typeOf(handle) === FheTypes.Bool;
    let result: bigint | undefined;
    if (name === "add") result = a + b;
    else if (name === "sub") result = a - b;
    else if (name === "mul" || (name === "and" && isFlag)) result = a * b;
    else if (name === "not" && isFlag) result = 1n - a;
    else if (name === "select") result = a * b + (1n - a) * c;
    else if (name === "cast") result = a;
    else if (isAsTested && (name === "min" || name === "max")) {
      // Where a test spends a whole balance, it is the amount that was chosen.
      const taken = operands.filter((operand) => values.get(operand) === values.get(handle));
      result = formula(taken.find((operand) => !held.has(operand)) ?? taken[0] ?? handle);
    }
    if (result !== undefined) formulas.set(handle, reduced(result));
  }
  return formula;
}

function reduced(number: bigint): bigint {
  return ((number % PRIME) + PRIME) % PRIME;
}
