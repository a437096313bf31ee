import type { FheTypes } from "../protocol/fhe-types";
import { typeOf } from "../protocol/handle";
import { type Compute, computationOf } from "./operations";

/** How a handle came about, and the value that it got. */
export interface Step {
  /** An operation's name. A step with no operands is a leaf, whatever its name. */
  name: string;
  handle: bigint;
  operands: bigint[];
  value: bigint;
  /** Set on a leaf that could have been another value: an input or a random draw. */
  isFree?: boolean;
}

export interface Gate extends Omit<Step, "operands"> {
  type: FheTypes;
  /** Indexes of earlier gates. */
  operands: number[];
  /** Whether any free leaf is behind it. */
  varies: boolean;
}

/** Other values for some free leaves, by the gate's index. */
export type Changes = ReadonlyMap<number, bigint>;

/** A value for each gate. */
export type Values = readonly bigint[];

/** Other inputs that keep every pin, and what they give. */
export interface Case {
  changes: Changes;
  values: Values;
}

export type StepOf = (handle: bigint) => Step;

/** The operations behind some handles, which can be evaluated on other inputs. */
export class Circuit {
  /** Each comes after its operands. */
  readonly gates: Gate[] = [];
  /** What really came out. */
  readonly values: Values;
  /** The free leaves, those nearest to the roots first. */
  readonly free: number[];
  /** The gates that must come out as they did. */
  readonly pinned: number[];

  private readonly indexes = new Map<bigint, number>();
  private readonly computations: Array<Compute | undefined>;
  private users?: number[][];

  /**
   * @param roots The handles that a question is about.
   * @param pins Handles whose values are settled. Those that no change to the roots' leaves can affect are left out.
   */
  constructor(roots: readonly bigint[], stepOf: StepOf, pins: readonly bigint[] = []) {
    const connected = connectedPins(roots, pins, stepOf);
    for (const handle of [...roots, ...connected]) this.add(handle, stepOf);
    this.values = this.gates.map(({ value }) => value);
    this.pinned = connected.map((handle) => this.indexOf(handle));
    this.computations = this.gates.map(({ name, type, operands, varies }) =>
      varies && operands.length > 0 ? computationOf(name, type) : undefined,
    );
    const nearestFirst = new Set([...roots, ...connected].map((handle) => this.indexOf(handle)));
    for (const index of nearestFirst) for (const operand of this.gates[index].operands) nearestFirst.add(operand);
    this.free = [...nearestFirst].filter((index) => this.gates[index].isFree);
  }

  has(handle: bigint): boolean {
    return this.indexes.has(handle);
  }

  indexOf(handle: bigint): number {
    return this.indexes.get(handle)!;
  }

  /** The gates that have this one as an operand. */
  usersOf(index: number): number[] {
    if (this.users === undefined) {
      this.users = this.gates.map(() => []);
      for (const [user, { operands }] of this.gates.entries())
        for (const operand of new Set(operands)) this.users[operand].push(user);
    }
    return this.users[index];
  }

  /** Every gate's value after these changes, or nothing if a pinned one would come out otherwise. */
  evaluate(changes: Changes): Values | undefined {
    const values = this.compute(changes);
    return this.pinned.every((index) => values[index] === this.values[index]) ? values : undefined;
  }

  /** The pinned gates that these values have otherwise. */
  brokenPins(values: Values): number[] {
    return this.pinned.filter((index) => values[index] !== this.values[index]);
  }

  /**
   * Every gate's value after these changes, whatever becomes of the pins.
   * @param real The values to start from.
   * @param last Later gates are left as they were.
   */
  compute(changes: Changes, real = this.values, last = this.gates.length - 1): Values {
    const { gates, computations } = this;
    const values = [...real];
    const isChanged = new Uint8Array(gates.length);
    let first = gates.length;
    for (const [index, value] of changes) {
      values[index] = value;
      isChanged[index] = 1;
      first = Math.min(first, index);
    }
    for (let index = first; index <= last; index++) {
      const compute = computations[index];
      if (compute === undefined) continue;
      const [a, b = a, c = a] = gates[index].operands;
      if ((isChanged[a] | isChanged[b] | isChanged[c]) === 0) continue;
      values[index] = compute(values[a], values[b], values[c]);
      isChanged[index] = Number(values[index] !== real[index]);
    }
    return values;
  }

  /** The steps that make this circuit again. */
  steps(): Step[] {
    const { gates } = this;
    return gates.map(({ name, handle, value, isFree, operands }) => ({
      name,
      handle,
      value,
      isFree,
      operands: operands.map((operand) => gates[operand].handle),
    }));
  }

  private add(root: bigint, stepOf: StepOf): void {
    const { gates, indexes } = this;
    visitAfterOperands(root, stepOf, indexes, (step) => {
      const operands = step.operands.map((operand) => indexes.get(operand)!);
      const varies = step.isFree === true || operands.some((operand) => gates[operand].varies);
      return gates.push({ ...step, type: typeOf(step.handle), operands, varies }) - 1;
    });
  }
}

/** With a stack of its own, as a history can be deeper than JavaScript's. */
function visitAfterOperands<Result>(
  root: bigint,
  stepOf: StepOf,
  results: Map<bigint, Result>,
  visit: (step: Step) => Result,
): void {
  const pending = [root];
  while (pending.length > 0) {
    const handle = pending.at(-1)!;
    const step = results.has(handle) ? undefined : stepOf(handle);
    const waiting = step?.operands.filter((operand) => !results.has(operand)) ?? [];
    if (waiting.length > 0) pending.push(...waiting.reverse());
    else {
      pending.pop();
      if (step !== undefined) results.set(handle, visit(step));
    }
  }
}

/** The pins that share a free leaf with a root, or with another such pin. */
function connectedPins(roots: readonly bigint[], pins: readonly bigint[], stepOf: StepOf): bigint[] {
  if (pins.length === 0) return [];
  // A union-find of free leaves. A handle with none behind it is in no group.
  const parents: number[] = [];
  const find = (group: number): number => {
    while (parents[group] !== group) group = parents[group] = parents[parents[group]];
    return group;
  };
  const groups = new Map<bigint, number | undefined>();
  const join = ({ isFree, operands }: Step): number | undefined => {
    if (isFree) return parents.push(parents.length) - 1;
    const [first, ...others] = operands.flatMap((operand) => groups.get(operand) ?? []);
    for (const other of others) parents[find(other)] = find(first);
    return first;
  };
  for (const handle of [...roots, ...pins]) visitAfterOperands(handle, stepOf, groups, join);
  const groupOf = (handle: bigint): number[] => (groups.get(handle) === undefined ? [] : [find(groups.get(handle)!)]);
  const wanted = new Set(roots.flatMap(groupOf));
  return [...new Set(pins)].filter((pin) => groupOf(pin).some((group) => wanted.has(group)));
}
