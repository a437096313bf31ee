import type { Circuit, Values } from "./circuit";
import { equals } from "./smt";

/** A property of a circuit's values, for the evaluator and for the solver. */
export interface Condition {
  holds(values: Values): boolean;
  smt(): string;
}

export function allOf(conditions: Condition[]): Condition {
  return {
    holds: (values) => conditions.every(({ holds }) => holds(values)),
    smt: () => `(and true ${conditions.map(({ smt }) => smt()).join(" ")})`,
  };
}

export function negated({ holds, smt }: Condition): Condition {
  return { holds: (values) => !holds(values), smt: () => `(not ${smt()})` };
}

export function hasValue(circuit: Circuit, index: number, value: bigint): Condition {
  return { holds: (values) => values[index] === value, smt: () => equals(circuit, index, value) };
}
