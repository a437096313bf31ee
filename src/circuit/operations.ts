import { bitsOf, type FheTypes, maxValueOf } from "../protocol/fhe-types";

/** Gives a result that is not yet cut to its type. */
type Arithmetic = (a: bigint, b: bigint, c: bigint, bits: bigint) => bigint;

const bit = (holds: boolean): bigint => (holds ? 1n : 0n);

// As in contracts/lib/Arithmetic.sol and smt.ts. A test holds the three to each other.
const ARITHMETIC: Record<string, Arithmetic> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  square: (a) => a * a,
  div: (a, b) => (b === 0n ? -1n : a / b),
  rem: (a, b) => (b === 0n ? a : a % b),
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  eq: (a, b) => bit(a === b),
  ne: (a, b) => bit(a !== b),
  lt: (a, b) => bit(a < b),
  lte: (a, b) => bit(a <= b),
  gt: (a, b) => bit(a > b),
  gte: (a, b) => bit(a >= b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  not: (a) => ~a,
  shl: (a, b, _, bits) => a << (b % bits),
  shr: (a, b, _, bits) => a >> (b % bits),
  rol: (a, b, _, bits) => (a << (b % bits)) | (a >> (bits - (b % bits))),
  ror: (a, b, _, bits) => (a >> (b % bits)) | (a << (bits - (b % bits))),
  select: (a, b, c) => (a === 0n ? c : b),
  cast: (a) => a,
};

export const COMPARISONS = new Set(["eq", "ne", "lt", "lte", "gt", "gte"]);

export type Compute = (a: bigint, b: bigint, c: bigint) => bigint;

/** What an operation computes for a result of this type. */
export function computationOf(name: string, type: FheTypes): Compute {
  const arithmetic = ARITHMETIC[name];
  const bits = BigInt(bitsOf(type));
  const mask = maxValueOf(type);
  return (a, b, c) => arithmetic(a, b, c, bits) & mask;
}
