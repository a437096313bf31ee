import { maxValueOf } from "../protocol/fhe-types";
import type { Circuit, Gate } from "./circuit";
import { COMPARISONS } from "./operations";
import { ceilingsOf, isCoveredSub } from "./ordering";

export interface Range {
  min: bigint;
  max: bigint;
}

type Shape = Pick<Gate, "name" | "operands">;

const ROUNDS = 3;

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const most = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const isPoint = ({ min, max }: Range): boolean => min === max;

/**
 * For each gate, a range outside which no inputs that keep the pins can take it. The range may be too wide, but for
 * sums, comparisons and highest bids it is usually exact, and then the solver need not be asked.
 * @param neverWrapping Inputs on which one of these gates wraps are left out.
 */
export function boundsOf({ gates, pinned }: Circuit, neverWrapping?: ReadonlySet<number>): Range[] {
  const pins = new Set(pinned);
  const ranges = gates.map(({ varies, value, type }, index) =>
    varies && !pins.has(index) ? { min: 0n, max: maxValueOf(type) } : { min: value, max: value },
  );
  const rangesOf = (operands: number[]): Range[] => operands.map((operand) => ranges[operand]);
  const rules = gates.flatMap((gate, index) => {
    if (!gate.varies || gate.isFree) return [];
    const shapes = gate.name === "select" ? [gate, ...asExtreme(gates, gate)] : [gate];
    const ceilings = gate.name === "select" ? ceilingsOf(gates, index) : [];
    const isUnwrapped = neverWrapping?.has(index) || isCoveredSub(gates, gate);
    return () => {
      for (const ceiling of ceilings) relateOrder(ranges[index], ranges[ceiling], 0n);
      if (gate.name === "select") decideCondition(gates, ranges, index);
      if (isUnwrapped) relateUnwrapped(gate.name, ranges[index], rangesOf(gate.operands));
      for (const { name, operands } of shapes) relate(name, ranges[index], rangesOf(operands), maxValueOf(gate.type));
    };
  });
  for (let round = 0; round < ROUNDS; round++) for (const rule of [...rules, ...rules.toReversed()]) rule();
  return ranges;
}

/** `select(gt(a, b), a, b)` is `max(a, b)`, of which much more can be said. */
function asExtreme(gates: Gate[], { operands }: Gate): Shape[] {
  const [condition, yes, no] = operands;
  if (!gates[condition].varies || !/^[gl]te?$/.test(gates[condition].name)) return [];
  const [a, b] = gates[condition].operands;
  if (!(yes === a && no === b) && !(yes === b && no === a)) return [];
  return [{ name: gates[condition].name.startsWith("g") === (yes === a) ? "max" : "min", operands: [a, b] }];
}

/** A known result that one branch cannot give came from the other. So a winner's address tells which bid won. */
function decideCondition(gates: Gate[], ranges: Range[], select: number): void {
  const [condition, yes, no] = gates[select].operands;
  const result = ranges[select];
  if (!isPoint(result) || isPoint(ranges[condition])) return;
  const canGiveIt = (branch: number): boolean => {
    const choices = new Set([branch]);
    for (const index of choices) {
      if (result.min < ranges[index].min || result.min > ranges[index].max) continue;
      if (gates[index].name !== "select" || !gates[index].varies) return true;
      for (const operand of gates[index].operands.slice(1)) choices.add(operand);
    }
    return false;
  };
  if (!canGiveIt(yes)) narrow(ranges[condition], 0n, 0n);
  else if (!canGiveIt(no)) narrow(ranges[condition], 1n, 1n);
}

function narrow(range: Range, min: bigint, max: bigint): void {
  range.min = most(range.min, min);
  range.max = least(range.max, max);
}

/** Narrows a result by its operands and they by it. Of an operation that may wrap, nothing follows. */
function relate(name: string, result: Range, [a, b, c]: Range[], top: bigint): void {
  if (name === "add" && a.max + b.max <= top) relateSum(result, a, b);
  else if (name === "sub" && a.min >= b.max) relateSum(a, result, b);
  else if (name === "cast" && a.max <= top) relateEqual(result, a);
  else if (name === "select" && isPoint(a)) relateEqual(result, a.min === 0n ? c : b);
  else if (name === "select") narrow(result, least(b.min, c.min), most(b.max, c.max));
  else if (name === "rem" && b.min > 0n) narrow(result, 0n, least(a.max, b.max - 1n));
  else if (name === "div" && b.min > 0n) narrow(result, a.min / b.max, a.max / b.min);
  else if (name === "max") {
    narrow(result, 0n, most(a.max, b.max));
    for (const operand of [a, b]) relateOrder(operand, result, 0n);
  } else if (name === "min") {
    narrow(result, least(a.min, b.min), top);
    for (const operand of [a, b]) relateOrder(result, operand, 0n);
  } else if (COMPARISONS.has(name) && isPoint(result)) relateCompared(name, result.min === 1n, a, b);
}

function relateUnwrapped(name: string, result: Range, [a, b]: Range[]): void {
  if (name === "add") relateSum(result, a, b);
  else if (name === "sub") relateSum(a, result, b);
  else if (name === "cast") relateEqual(result, a);
  else if (name === "mul") {
    narrow(result, a.min * b.min, a.max * b.max);
    if (b.min > 0n) narrow(a, result.min / b.max, result.max / b.min);
    if (a.min > 0n) narrow(b, result.min / a.max, result.max / a.min);
  }
}

function relateCompared(name: string, holds: boolean, a: Range, b: Range): void {
  if (name === "eq" || name === "ne") {
    if (holds === (name === "eq")) relateEqual(a, b);
    return;
  }
  const [lower, higher] = name.startsWith("l") === holds ? [a, b] : [b, a];
  relateOrder(lower, higher, name.endsWith("e") === holds ? 0n : 1n);
}

function relateSum(sum: Range, a: Range, b: Range): void {
  narrow(sum, a.min + b.min, a.max + b.max);
  narrow(a, sum.min - b.max, sum.max - b.min);
  narrow(b, sum.min - a.max, sum.max - a.min);
}

function relateEqual(a: Range, b: Range): void {
  narrow(a, b.min, b.max);
  narrow(b, a.min, a.max);
}

/** `lower + gap ≤ higher` */
function relateOrder(lower: Range, higher: Range, gap: bigint): void {
  narrow(lower, lower.min, higher.max - gap);
  narrow(higher, lower.min + gap, higher.max);
}
