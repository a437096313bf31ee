import type { Gate } from "./circuit";

// Which values are at most which others whatever the inputs, where the usual guards show that at a glance.

/** That one gate is at most another. */
type Order = [low: number, high: number];

const DEEPEST = 4;

/** Whether it subtracts something that cannot be more than what it subtracts from, as `a - min(a, b)` does. */
export function isCoveredSub(gates: Gate[], { name, operands: [a, b] }: Gate): boolean {
  return name === "sub" && isAtMost(gates, b, a, []);
}

/** For a select: each gate in its condition that it never exceeds, as `select(b <= a, b, 0)` never exceeds `a`. */
export function ceilingsOf(gates: Gate[], select: number): number[] {
  const [condition] = gates[select].operands;
  const compared = [true, false].flatMap((holds) => ordersWhen(gates, condition, holds).flat());
  return [...new Set(compared)].filter((other) => isAtMost(gates, select, other, []));
}

/** Whether it is at most its first operand, as a half or a fee is. */
export function isPartOfFirst(gates: Gate[], index: number): boolean {
  const { name, operands, varies } = gates[index];
  const divisor = gates[operands[1]];
  return varies && (name === "shr" || (name === "div" && !divisor.varies && divisor.value > 0n));
}

function isAtMost(gates: Gate[], low: number, high: number, known: Order[], depth = 0): boolean {
  const { name, operands, varies, value } = gates[low];
  if (low === high || (!varies && value === 0n) || known.some(([a, b]) => a === low && b === high)) return true;
  if (!varies || depth === DEEPEST) return false;
  const fits = (operand: number, limit = high, more: Order[] = []): boolean =>
    isAtMost(gates, operand, limit, [...known, ...more], depth + 1);
  const [a, b, c] = operands;
  if (isPartOfFirst(gates, low)) return fits(a);
  if (name === "min") return fits(a) || fits(b);
  if (name === "sub") return fits(a) && fits(b, a);
  return name === "select" && fits(b, high, ordersWhen(gates, a, true)) && fits(c, high, ordersWhen(gates, a, false));
}

/** What follows from a condition's holding, or from its not holding. */
function ordersWhen(gates: Gate[], condition: number, holds: boolean, depth = 0): Order[] {
  const { name, operands } = gates[condition];
  const [a, b] = operands;
  if (a === undefined || depth === DEEPEST) return [];
  if (name === "not") return ordersWhen(gates, a, !holds, depth + 1);
  if (name === (holds ? "and" : "or")) return operands.flatMap((each) => ordersWhen(gates, each, holds, depth + 1));
  return /^[gl]te?$/.test(name) ? [name.startsWith("l") === holds ? [a, b] : [b, a]] : [];
}
