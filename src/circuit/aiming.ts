import { bitsOf, maxValueOf } from "../protocol/fhe-types";
import { groupBy } from "../protocol/lists";
import type { Case, Circuit, Gate, Values } from "./circuit";
import { Draws } from "./draws";
import { COMPARISONS } from "./operations";
import { notableValues, type SearchOptions } from "./search";
import { repair, steerTo } from "./steering";

// Cases that take many changes at once, which the search of search.ts seldom meets.

/** All the leaves of a group at one value: a sum of small terms wraps only if each is as large as it may be. */
export function* uniformCases(circuit: Circuit, groups: number[][], { runs, seed }: SearchOptions): Generator<Case> {
  const draws = new Draws(seed);
  for (const value of [-1n, ...notableValues(circuit)]) {
    for (const group of groups.filter(({ length }) => length > 1)) {
      if (runs-- <= 0) return;
      const changes = new Map(group.map((leaf) => [leaf, value & maxValueOf(circuit.gates[leaf].type)]));
      const found = repair(circuit, changes, draws);
      if (found !== undefined) yield found;
    }
  }
}

/**
 * One leaf after another at or near the most that its own comparisons let through, as when each user pledges all that
 * they have and borrows all that they may. Small values round to nothing, and random ones are refused.
 * @param leaves In the order in which they came.
 */
export function* edgeCases(circuit: Circuit, leaves: number[], { runs, seed }: SearchOptions): Generator<Case> {
  const { gates } = circuit;
  const draws = new Draws(seed);
  const latest: number[] = [];
  for (const [index, { operands }] of gates.entries())
    latest.push(Math.max(leaves.indexOf(index), ...operands.map((each) => latest[each])));
  const choosers = [...gates.keys()].filter(
    (index) => gates[index].varies && /^([gl]te?|min)$/.test(gates[index].name),
  );
  const ordering = groupBy(choosers, (index) => latest[index]);
  for (; runs > 0; runs--) {
    const changes = new Map<number, bigint>();
    let { values } = circuit;
    for (const [turn, leaf] of leaves.entries()) {
      const own = ordering.get(turn) ?? [];
      const edge = own.length === 0 ? undefined : edgeOf(circuit, leaf, own, values);
      const value =
        edge === undefined
          ? BigInt(draws.pick([1e2, 1e4, 1e6]))
          : draws.pick([edge, edge, edge, edge / 2n, edge / 3n, edge + 1n]);
      changes.set(leaf, value & maxValueOf(gates[leaf].type));
      values = circuit.compute(new Map([[leaf, changes.get(leaf)!]]), values);
    }
    const found = repair(circuit, changes, draws);
    if (found !== undefined) yield found;
  }
}

/** The largest value of a leaf up to which these gates choose as they do for 1, if they ever choose otherwise. */
function edgeOf(circuit: Circuit, leaf: number, choosers: number[], start: Values): bigint | undefined {
  const { gates } = circuit;
  const choicesAt = (value: bigint): string => {
    const values = circuit.compute(new Map([[leaf, value]]), start, choosers.at(-1));
    const choiceOf = (index: number): unknown =>
      gates[index].name === "min"
        ? values[gates[index].operands[0]] <= values[gates[index].operands[1]]
        : values[index];
    return choosers.map(choiceOf).join();
  };
  const first = choicesAt(1n);
  const max = maxValueOf(gates[leaf].type);
  // Most often it is compared with a value as it is.
  const compared = choosers.flatMap((index) => gates[index].operands.map((operand) => start[operand]));
  const plain = compared.find((value) => value < max && choicesAt(value) === first && choicesAt(value + 1n) !== first);
  if (plain !== undefined || choicesAt(max) === first) return plain;
  let low = 1n;
  let high = 2n;
  for (; choicesAt(high) === first; high = 16n * high < max ? 16n * high : max) low = high;
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (choicesAt(middle) === first) low = middle;
    else high = middle;
  }
  return low;
}

/** Makes one of the gates wrap to a small result, and then turns back the comparisons that would have refused that. */
export function* wrappingCases(circuit: Circuit, targets: number[], { runs, seed }: SearchOptions): Generator<Case> {
  const { gates, values: real } = circuit;
  const draws = new Draws(seed);
  const comparisons = [...gates.keys()].filter((index) => gates[index].varies && COMPARISONS.has(gates[index].name));
  for (let turn = 0; runs > 0 && targets.length > 0; turn++) {
    const gate = gates[targets[turn % targets.length]];
    const changes = new Map<number, bigint>();
    let values = real;
    const steer = (index: number, wanted: bigint): void => {
      const [leaf, value] = steerTo(circuit, index, wanted, values, draws);
      if (!changes.has(leaf)) values = circuit.compute(changes.set(leaf, value));
    };
    for (const [position, wanted] of wrappingOperands(gate, real, draws)) {
      const operand = gates[gate.operands[position]];
      if (operand.varies) steer(gate.operands[position], wanted > maxValueOf(operand.type) ? 1n : wanted);
    }
    for (let tries = 0; runs-- > 0; tries++) {
      const found = repair(circuit, new Map(changes), draws);
      if (found !== undefined) yield found;
      const turned = comparisons.filter((index) => values[index] !== real[index]);
      if (tries >= 2 * turned.length) break;
      const comparison = draws.pick(turned);
      steer(comparison, real[comparison]);
    }
  }
}

/** Values for one operand or both, by position. */
function wrappingOperands({ name, type, operands }: Gate, values: Values, draws: Draws): Array<[number, bigint]> {
  const bits = bitsOf(type);
  const position = draws.below(operands.length);
  const size = 1n << BigInt(bits);
  const other = values[operands.at(position - 1)!];
  if (name === "add") return [[position, size - other]];
  if (name === "sub") return [[position, position === 0 ? (other > 0n ? other - 1n : 0n) : other + 1n]];
  if (name === "cast") return [[0, size + values[operands[0]]]];
  if (name === "square") return [[0, 1n << BigInt(bits / 2)]];
  if (name !== "mul") return [[1, 0n]];
  if (other > 1n && draws.below(2) === 0) return [[position, (size + other - 1n) / other]];
  const factor = 2n << BigInt(draws.below(1 + draws.below(bits - 1)));
  return [
    [position, factor],
    [1 - position, size / factor],
  ];
}
