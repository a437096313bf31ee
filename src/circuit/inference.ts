import { bitsOf } from "../protocol/fhe-types";
import { boundsOf, type Range } from "./bounds";
import type { Case, Changes, Circuit } from "./circuit";
import { Draws } from "./draws";
import type { Inquiry } from "./inquiry";
import { NewWraps } from "./new-wraps";
import { cases } from "./search";
import { equals, literal, termOf } from "./smt";
import { repair, steerTo } from "./steering";

// What a circuit's pins say of one gate, counting only cases with no new wrap. Each answer is exact: the solver settles
// what bounds and a search leave open.

const AIMS = 16;
const MOST_APPROACHES = 16;
const SEARCH = { runs: 1000, seed: 1 };

/** Cases in which the gate has another value, the nearest first. There are none only if the pins decide it. */
export async function otherCases(circuit: Circuit, gate: number, inquiry: Inquiry): Promise<Case[]> {
  const newWraps = new NewWraps(circuit, gate);
  const { min, max } = boundsOf(circuit, newWraps.neverWrapping)[gate];
  const real = circuit.values[gate];
  if (min === max) return [];
  const differs = ({ values }: Case): boolean => values[gate] !== real && newWraps.spoiledOn(values).length === 0;
  const aims = [real - 1n, real + 1n, min, max].filter((value) => value >= min && value <= max);
  const draws = new Draws(SEARCH.seed);
  const aimed = aims.flatMap((value) => [...aimedAt(circuit, gate, value, draws, new Map())].filter(differs));
  if (aimed.length > 0) return aimed;
  for (const found of cases(circuit, SEARCH)) if (differs(found)) return [found];
  const solved = await inquiry.find(circuit, `(and (not ${equals(circuit, gate, real)}) ${newWraps.condition})`);
  return solved === undefined ? [] : [solved];
}

/** The smallest and the largest value that the gate can have. */
export async function rangeOf(circuit: Circuit, gate: number, inquiry: Inquiry): Promise<Range> {
  const newWraps = new NewWraps(circuit, gate);
  const bounds = boundsOf(circuit, newWraps.neverWrapping);
  // One term of a known sum is greatest when all the others are least, which no change to a few of them brings about.
  const corners = (["min", "max"] as const).map(
    (end) => new Map(circuit.free.map((leaf) => [leaf, bounds[leaf][end]])),
  );
  return {
    min: await furthest(circuit, gate, bounds[gate].min, { corners, newWraps }, inquiry),
    max: await furthest(circuit, gate, bounds[gate].max, { corners, newWraps }, inquiry),
  };
}

/** How far the gate's value can get from the real one toward a bound. */
async function furthest(
  circuit: Circuit,
  gate: number,
  bound: bigint,
  { corners, newWraps }: { corners: Changes[]; newWraps: NewWraps },
  inquiry: Inquiry,
): Promise<bigint> {
  const real = circuit.values[gate];
  if (bound === real) return real;
  const direction = bound < real ? -1n : 1n;
  const at = (distance: bigint): bigint => real + direction * distance;
  // Distances from the real value: one that the best case has shown, and one that none can pass.
  let reached = 0n;
  let limit = direction * (bound - real);
  let best: Changes = new Map();
  const draws = new Draws(SEARCH.seed);

  const reaches = (distance: bigint, found: Iterable<Case>): boolean => {
    for (const { changes, values } of reached < distance ? found : []) {
      const far = direction * (values[gate] - real);
      if (far > reached && newWraps.spoiledOn(values).length === 0) {
        reached = far;
        best = changes;
      }
      if (reached >= distance) break;
    }
    return reached >= distance;
  };
  const approach = (): void => {
    for (let missed = limit + 1n, distance = limit; missed - reached > 1n; distance = (reached + missed) / 2n) {
      if (!reaches(distance, aimedAt(circuit, gate, at(distance), draws, best))) missed = distance;
    }
  };
  const ask = async (distance: bigint): Promise<void> => {
    if (reached >= limit) return;
    const test = direction < 0n ? "bvule" : "bvuge";
    const value = literal(at(distance), bitsOf(circuit.gates[gate].type));
    const found = await inquiry.find(
      circuit,
      `(and (${test} ${termOf(circuit, gate)} ${value}) ${newWraps.condition})`,
    );
    if (found === undefined) limit = distance - 1n;
    else if (reaches(distance, [found])) approach();
  };

  for (const start of [best, ...corners]) reaches(limit, aimedAt(circuit, gate, bound, draws, start));
  reaches(limit, cases(circuit, SEARCH));
  for (let rounds = 0, before = -1n; rounds < MOST_APPROACHES && reached > before; rounds++) {
    before = reached;
    approach();
  }
  // Most often one of the two is the answer already. Failing that, halve what lies between.
  await ask(reached + 1n);
  await ask(limit);
  while (reached < limit) {
    const before = reached;
    await ask((reached + limit + 1n) / 2n);
    if (reached > before) await ask(reached + 1n);
  }
  return at(reached);
}

/** Cases, each a few changes from `start`, in which the gate may have this value. */
function* aimedAt(circuit: Circuit, gate: number, value: bigint, draws: Draws, start: Changes): Generator<Case> {
  const values = circuit.compute(start);
  for (let tries = 0; tries < AIMS; tries++) {
    const [leaf, aim] = steerTo(circuit, gate, value, values, draws);
    const found = repair(circuit, new Map(start).set(leaf, aim), draws, (other) => other !== leaf);
    if (found !== undefined) yield found;
  }
}
