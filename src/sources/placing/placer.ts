import { type ActionGraph, actionGraph } from "./action-graph";
import type { Action } from "./actions";
import { align, type Doubt } from "./alignment";
import type { Flows } from "../syntax/flow";
import type { Instruction, Position } from "../source-map";
import type { Span } from "../span";
import { statementAround, Trail } from "./trail";

/** An action, and how many instructions its call had run when it happened. */
export interface TimedAction extends Action {
  steps: number;
}

/** What the source map says of a statement, from the best sign that it made an action to the worst. */
const DOUBT = {
  /** It ran from its first instruction, since the action before. */
  ranJustNow: 0,
  /** Only some of it ran since then. The optimizer may have lent those instructions to a twin. */
  partlyRanJustNow: 0.25,
  /** It ran at another moment of the call. The optimizer may have moved it. */
  ranElsewhen: 1,
  /** The optimizer left it no instruction of its own, so the map cannot tell. */
  unmapped: 1.5,
  /** It has instructions, and none of them ran. */
  neverRan: 3,
};

/** Finds where in the source the actions of calls to one contract happened. */
export class Placer {
  private readonly graphs = new Map<string, ActionGraph | undefined>();
  /** The first instruction of each statement that has any. */
  private openings?: Map<Span | undefined, number>;

  /** @param flows Absent if the optimizer was off, as the source map is then exact. */
  constructor(
    private readonly instructions: Instruction[],
    private readonly bases: number[],
    private readonly flows?: Flows,
  ) {}

  /**
   * For each action of a call that has ended, the position in each function that was open, outermost first.
   * @param entry A selector without `0x`, or `constructor` or `receive`.
   */
  place(entry: string, pcs: ArrayLike<number>, actions: TimedAction[]): Position[][] {
    const trail = new Trail(this.instructions, pcs);
    const bySourceMap = actions.map(({ steps }) => trail.stackAt(steps));
    if (this.flows === undefined) return bySourceMap;
    if (!this.graphs.has(entry)) this.graphs.set(entry, actionGraph(this.flows, this.bases, entry));
    const graph = this.graphs.get(entry);
    if (graph === undefined) return bySourceMap;

    const stacks = align(graph, actions, this.doubtsAfter(pcs, actions)).map(
      (stack, index) => stack ?? bySourceMap[index],
    );
    return this.flows.viaIR ? stacks : reorderStores(stacks, bySourceMap, actions);
  }

  private doubtsAfter(pcs: ArrayLike<number>, actions: TimedAction[]): Doubt {
    const statementOf = (instruction?: Instruction): Span | undefined =>
      instruction?.position && statementAround(instruction.position);
    const openings = (this.openings ??= new Map(
      [...this.instructions.entries()].reverse().map(([pc, instruction]) => [statementOf(instruction), pc]),
    ));
    // For each action and then for the end, the statements that ran since the action before, and whether from their
    // start.
    const between = [...actions.map(({ steps }) => steps), pcs.length].map((until, index, limits) => {
      const ran = new Map<Span | undefined, boolean>();
      for (let step = limits[index - 1] ?? 0; step < until; step++) {
        const statement = statementOf(this.instructions[pcs[step]]);
        if (statement !== undefined && !ran.get(statement)) ran.set(statement, openings.get(statement) === pcs[step]);
      }
      return ran;
    });
    const ever = new Set(between.flatMap((ran) => [...ran.keys()]));
    return (position, index) => {
      const statement = statementAround(position);
      if (between[index].has(statement))
        return between[index].get(statement) ? DOUBT.ranJustNow : DOUBT.partlyRanJustNow;
      return ever.has(statement) ? DOUBT.ranElsewhen : openings.has(statement) ? DOUBT.neverRan : DOUBT.unmapped;
    };
  }
}

/** The older optimizer may swap stores that follow each other, but it leaves them their own positions. */
function reorderStores(stacks: Position[][], bySourceMap: Position[][], actions: Action[]): Position[][] {
  const statementAt = (stack: Position[]): Span | undefined => stack.at(-1) && statementAround(stack.at(-1)!);
  return stacks.map((stack, index) => {
    if (actions[index].name !== "store") return stack;
    let first = index;
    let last = index;
    while (actions[first - 1]?.name === "store") first--;
    while (actions[last + 1]?.name === "store") last++;
    const wanted = statementAt(bySourceMap[index]);
    return [stack, ...stacks.slice(first, last + 1)].find((other) => statementAt(other) === wanted) ?? stack;
  });
}
