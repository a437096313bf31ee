import type { ActingStep, ActionGraph, Point } from "./action-graph";
import { type Action, alwaysActs, endsIn, mayEncryptFirst } from "./actions";
import type { Position } from "../source-map";
import { partsOf } from "../syntax/writes";

/** A way to place the actions so far. */
interface Reading {
  cost: number;
  /** The point that took the last placed action. */
  point: Point;
  /** Whether that point has more to do before the next may act. */
  isMidway: boolean;
  /** The place of the last action, or nothing if it fitted nowhere. */
  stack?: Position[];
  before?: Reading;
}

/** How much the source map speaks against an action at a position: one of `DOUBT` in placing.ts. */
export type Doubt = (position: Position, actionIndex: number) => number;

// What it costs a reading to assume each of these. Only their order matters, and that all but the last two are above
// the greatest doubt, 3: the source says what can happen, and the source map only chooses among equals.
//
// A wrong choice gives a wrong line. For a store it can also hide a finding or show one, because
// the checker asks whether the write at that place keeps an encrypted value or a plain id.

/** No statement fits the action, as when its function was reached through a pointer. The last resort. */
const ACTION_FROM_NOWHERE = 16;
/** A call of FHE.sol on the way left no action. Only a call that reverted and was caught can do that. */
const CALL_DID_NOTHING = 10;
/** Assembly, a low-level call or the write of a plain word stands for the action. It can, but seldom does. */
const DONE_UNTYPED = 4;
/** A write of an encrypted value left no action, as when the value was never set. That is common. */
const NOTHING_STORED = 2;
/** FHE.sol encrypted a constant for an operand that was never set. A constant that the source writes fits better. */
const OPERAND_UNSET = 1;

/** Readings that are dearer than the best by more than this are dropped. It leaves room for one last resort. */
const SLACK = 24;

/**
 * Places each action of a call in the source. The optimizer inlines and shares code until the source map has no line,
 * or a wrong one, for many instructions. But it keeps the order of calls and stores, so this finds the way through
 * the source that acts in that order, with the source map as a hint only.
 */
export function align({ start, end }: ActionGraph, actions: Action[], doubt: Doubt): Array<Position[] | undefined> {
  let readings: Reading[] = [{ cost: 0, point: start, isMidway: false }];
  actions.forEach((action, index) => {
    const best = [new Map<Point, Reading>(), new Map<Point, Reading>()];
    const offer = (reading: Reading): void => {
      const known = best[Number(reading.isMidway)];
      if (reading.cost < (known.get(reading.point)?.cost ?? Infinity)) known.set(reading.point, reading);
    };
    for (const before of readings) {
      offer({ ...before, cost: before.cost + ACTION_FROM_NOWHERE, stack: undefined, before });
      for (const [point, passing] of candidatesAfter(before)) {
        const fit = point.action && fitOf(point.action.step, action);
        if (fit === undefined) continue;
        const { stack } = point.action!;
        const doubts = stack.reduce((sum, position) => sum + doubt(position, index), 0) / stack.length;
        offer({ cost: before.cost + passing + fit.cost + doubts, point, isMidway: fit.isMidway, stack, before });
      }
    }
    const all = best.flatMap((known) => [...known.values()]);
    const least = Math.min(...all.map(({ cost }) => cost));
    readings = all.filter(({ cost }) => cost <= least + SLACK);
  });

  const total = ({ cost, point, isMidway }: Reading): number =>
    cost + (isMidway ? CALL_DID_NOTHING : 0) + (reachableFrom(point).get(end) ?? SLACK);
  const stacks: Array<Position[] | undefined> = [];
  let reading = readings.reduce((a, b) => (total(b) < total(a) ? b : a));
  for (; reading.before !== undefined; reading = reading.before) stacks.push(reading.stack);
  return stacks.reverse();
}

function fitOf(step: ActingStep, action: Action): { cost: number; isMidway: boolean } | undefined {
  if (step.kind === "fhe") {
    if (endsIn(step.name, action)) return { cost: 0, isMidway: false };
    return action.name === "trivialEncrypt" && mayEncryptFirst(step.name)
      ? { cost: OPERAND_UNSET, isMidway: true }
      : undefined;
  }
  const fits = (isTyped: boolean) => ({ cost: isTyped ? 0 : DONE_UNTYPED, isMidway: false });
  if (step.kind === "assembly") return action.name === "store" || action.name === "call" ? fits(false) : undefined;
  if (step.kind === "external") {
    const mayBeThis = action.name === "call" && (step.selector ?? action.selector) === action.selector;
    return mayBeThis ? fits(step.selector !== undefined) : undefined;
  }
  if (action.name !== "store") return undefined;
  return fits([...partsOf(step.write), ...step.write.packed].some(({ type }) => type === action.type));
}

function candidatesAfter({ point, isMidway }: Reading): Iterable<[Point, number]> {
  if (isMidway) return [[point, 0]];
  const step = point.action?.step;
  const parts = step?.kind === "write" ? partsOf(step.write) : step?.kind === "assembly" ? [] : undefined;
  const storesSeveral = parts !== undefined && (parts.length !== 1 || parts[0].path.includes("["));
  return storesSeveral ? [...reachableFrom(point), [point, 0]] : reachableFrom(point);
}

const reachable = new WeakMap<Point, Map<Point, number>>();

/** The points that can act next, and the end, each with the cost of passing those between. */
function reachableFrom(from: Point): Map<Point, number> {
  if (reachable.has(from)) return reachable.get(from)!;
  const costs = new Map<Point, number>();
  const pending = from.next.map((point): [Point, number] => [point, 0]);
  for (const [point, cost] of pending) {
    if (cost > SLACK || cost >= (costs.get(point) ?? Infinity)) continue;
    costs.set(point, cost);
    const onward = cost + (point.action === undefined ? 0 : costOfPassing(point.action.step));
    for (const next of point.next) pending.push([next, onward]);
  }
  const found = new Map([...costs].filter(([point]) => point.action !== undefined || point.next.length === 0));
  reachable.set(from, found);
  return found;
}

function costOfPassing(step: ActingStep): number {
  if (step.kind === "fhe") return alwaysActs(step.name) ? CALL_DID_NOTHING : 0;
  return step.kind === "write" && partsOf(step.write).length > 0 ? NOTHING_STORED : 0;
}
