import type { Circuit, Gate } from "./circuit";
import { maxValueOf } from "../protocol/fhe-types";
import { isTriviallyEncrypted } from "../protocol/handle";

/**
 * Whether a comparison is there to notice a wrap, so that the outcome which the wrap gives it is the intended one.
 * @param side Its operand that the wrap of `cause` has spoiled.
 */
export function noticesWrap(
  circuit: Circuit,
  comparison: number,
  side: number,
  cause: number,
  outcome: bigint,
): boolean {
  const { gates } = circuit;
  const { name, operands } = gates[comparison];
  const bound = operands[operands[0] === side ? 1 : 0];
  const wrapped = gates[cause];
  const other = gates[bound];
  if (isTermOf(gates, bound, cause) || dropsValue(circuit, comparison, outcome, [side, cause], bound)) return true;
  // a + 1 == 0
  if (wrapped.name === "add") return /^(eq|ne)$/.test(name) && isConstant(other) && other.value === 0n;
  if (wrapped.name !== "sub") return false;

  const [from, taken] = wrapped.operands;
  const isAtMost = name.startsWith(operands[0] === side ? "l" : "g");
  const isMirrored = (user: number): boolean => gates[user].name === "sub" && gates[user].operands[0] === taken;
  // The sign of a - b, the range test a - 18 <= 47, and the distance that takes both a - b and b - a.
  return (
    (isConstant(other) && other.value >= maxValueOf(wrapped.type) / 2n) ||
    (isAtMost && isConstant(other) && gates[taken].name === "trivialEncrypt") ||
    circuit.usersOf(from).some(isMirrored)
  );
}

function isConstant({ operands, handle }: Gate): boolean {
  return operands.length === 0 && isTriviallyEncrypted(handle);
}

/** As `a` is in `a + b + c < a`. Equal constants have one handle, so a constant must be a term of the very sum. */
function isTermOf(gates: Gate[], bound: number, cause: number): boolean {
  const { name, operands } = gates[cause];
  if (isConstant(gates[bound])) return /^(add|sub)$/.test(name) && operands.includes(bound);
  const terms = new Set(operands);
  for (const term of terms)
    if (/^(add|sub|cast)$/.test(gates[term].name)) for (const operand of gates[term].operands) terms.add(operand);
  return terms.has(bound) || (gates[bound].name === "cast" && terms.has(gates[bound].operands[0]));
}

/** Whether this outcome makes a select throw the wrapped value away. One that takes the bound for it is a min or max. */
function dropsValue(circuit: Circuit, flag: number, outcome: bigint, wrapped: number[], bound: number): boolean {
  const decided = new Map([[flag, outcome]]);
  for (const [condition, value] of decided) {
    for (const user of circuit.usersOf(condition)) {
      const { name, operands } = circuit.gates[user];
      if (name === "not") decided.set(user, 1n - value);
      else if (name === (value === 0n ? "and" : "or")) decided.set(user, value);
      else if (name === "select" && operands[0] === condition) {
        const [taken, dropped] = value === 0n ? [operands[2], operands[1]] : operands.slice(1);
        if (wrapped.includes(dropped) && taken !== bound) return true;
      }
    }
  }
  return false;
}
