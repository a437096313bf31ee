import type { ActionGraph, Point } from "./action-graph";
import { type Action, alwaysActs, endsIn, mayEncryptFirst } from "./actions";
import type { Position } from "./source-map";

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

/** How much the source map speaks against an action at a position, from 0 to 3. */
export type Doubt = (position: Position, actionIndex: number) => number;

// What it costs a reading to assume each of these.
const ACTION_FROM_NOWHERE = 16;
const CALL_DID_NOTHING = 10;
const NOTHING_STORED = 2;
const STORED_AS_PLAIN = 4;

/** Readings that are dearer than the best by more than this are dropped. */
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

type Acting = NonNullable<Point["action"]>["step"];

function fitOf(step: Acting, action: Action): { cost: number; isMidway: boolean } | undefined {
  if (step.kind === "fhe") {
    if (endsIn(step.name, action)) return { cost: 0, isMidway: false };
    return action.name === "trivialEncrypt" && mayEncryptFirst(step.name) ? { cost: 1, isMidway: true } : undefined;
  }
  if (action.name !== "store") return undefined;
  const parts = step.write?.encrypted ?? [];
  return { cost: parts.some(({ type }) => type === action.type) ? 0 : STORED_AS_PLAIN, isMidway: false };
}

function candidatesAfter({ point, isMidway }: Reading): Iterable<[Point, number]> {
  if (isMidway) return [[point, 0]];
  const step = point.action?.step;
  const parts = step?.kind === "write" ? (step.write?.encrypted ?? []) : undefined;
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

function costOfPassing(step: Acting): number {
  if (step.kind === "fhe") return alwaysActs(step.name) ? CALL_DID_NOTHING : 0;
  return step.write?.encrypted.length ? NOTHING_STORED : 0;
}
