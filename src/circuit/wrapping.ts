import { bitsOf, FheTypes, maxValueOf, typeName } from "../protocol/fhe-types";
import { typeOf } from "../protocol/handle";
import type { Range } from "./bounds";
import type { Circuit, Gate, Values } from "./circuit";
import { equals, termOf } from "./smt";

// An operation wraps when it loses bits or divides by zero. This file alone says when, to the evaluator and the solver.

const SIGNS: Record<string, string> = { add: "+", sub: "-", mul: "*", square: "*", div: "/", rem: "%", cast: "" };

export function mayWrap(name: string): boolean {
  return name in SIGNS;
}

/** What an operation that can lose bits would give on numbers of any size. */
export function unboundedResult(name: string, a: bigint, b: bigint): bigint | undefined {
  if (name === "add") return a + b;
  if (name === "sub") return a - b;
  if (name === "mul") return a * b;
  if (name === "square") return a * a;
  return name === "cast" ? a : undefined;
}

function wrapsOn(name: string, a: bigint, b: bigint, type: FheTypes): boolean {
  if (!mayWrap(name)) return false;
  const exact = unboundedResult(name, a, b);
  return exact === undefined ? b === 0n : exact < 0n || exact > maxValueOf(type);
}

export function wraps({ name, type, operands: [a, b = a] }: Gate, values: Values): boolean {
  return wrapsOn(name, values[a], values[b], type);
}

/** Whether any operands within these ranges make it wrap. If some do, so do some at the ranges' ends. */
export function wrapsWithin({ name, type, operands: [a, b = a] }: Gate, ranges: Range[]): boolean {
  const endsOf = (operand: number): bigint[] => [ranges[operand].min, ranges[operand].max];
  return endsOf(a).some((first) => endsOf(b).some((second) => wrapsOn(name, first, second, type)));
}

/** `wraps`, for the solver. A test holds the two to each other. */
export function wrapCondition(circuit: Circuit, index: number): string {
  const { name, type, operands } = circuit.gates[index];
  const [a, b = a] = operands.map((operand) => termOf(circuit, operand));
  if (name === "add") return `(bvult ${termOf(circuit, index)} ${a})`;
  if (name === "sub") return `(bvult ${a} ${b})`;
  if (name === "mul" || name === "square") return `(not (bvumul_noovfl ${a} ${b}))`;
  if (name === "div" || name === "rem") return equals(circuit, operands[1], 0n);
  const lost = name === "cast" ? bitsOf(circuit.gates[operands[0]].type) - bitsOf(type) : 0;
  return lost <= 0 ? "false" : `(distinct ${a} ((_ zero_extend ${lost}) ${termOf(circuit, index)}))`;
}

/** How an operation wrapped on these values, if all are known and it did: `5 - 7 is below zero`. */
export function describeWrap(name: string, values: Array<bigint | undefined>, type: FheTypes): string | undefined {
  const [a, b = a] = values as bigint[];
  if (values.includes(undefined) || values.length === 0 || !wrapsOn(name, a, b, type)) return undefined;
  const written = name === "cast" ? `${a}` : `${a} ${SIGNS[name]} ${b}`;
  const exact = unboundedResult(name, a, b);
  if (exact === undefined) return `${written} divides by zero`;
  if (exact < 0n) return `${written} is below zero`;
  return `${written} needs ${exact.toString(2).length} bits, and ${typeName(type)} has ${bitsOf(type)}`;
}

export function wrapText({ name, type, operands }: Gate, values: Values): string | undefined {
  const given = operands.map((operand) => values[operand]);
  return describeWrap(name, given, type);
}

/** Whether a handle's value is a number in the upper half of its type, so that two such would wrap. */
export function isLarge(handle: bigint, value: bigint): boolean {
  const type = typeOf(handle);
  return type !== FheTypes.Bool && type !== FheTypes.Uint160 && value > maxValueOf(type) / 2n;
}
