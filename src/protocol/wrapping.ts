import { bitsOf, type FheTypes, maxValueOf, typeName } from "./fhe-types";

const SIGNS: Record<string, string> = { add: "+", sub: "-", mul: "*", square: "*", div: "/", rem: "%" };

/** What an operation that can lose bits would give on numbers of any size. */
export function unboundedResult(name: string, [a, b]: readonly bigint[]): bigint | undefined {
  if (name === "add") return a + b;
  if (name === "sub") return a - b;
  if (name === "mul") return a * b;
  if (name === "square") return a * a;
  return name === "cast" ? a : undefined;
}

/** Says how an operation on these plain values lost bits or divided by zero, if it did: `5 - 7 is below zero`. */
export function describeWrap(name: string, operands: readonly bigint[], type: FheTypes): string | undefined {
  const [a, b = a] = operands;
  const written = name === "cast" ? `${a}` : `${a} ${SIGNS[name]} ${b}`;
  if (name === "div" || name === "rem") return b === 0n ? `${written} divides by zero` : undefined;
  const exact = unboundedResult(name, operands);
  if (exact === undefined || (exact >= 0n && exact <= maxValueOf(type))) return undefined;
  if (exact < 0n) return `${written} is below zero`;
  return `${written} needs ${exact.toString(2).length} bits, and ${typeName(type)} has ${bitsOf(type)}`;
}
