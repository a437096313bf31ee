import { bitsOf, maxValueOf } from "../protocol/fhe-types";
import type { Case, Changes, Circuit } from "./circuit";
import { Draws } from "./draws";
import { COMPARISONS } from "./operations";
import { repair, steer } from "./steering";

export type { Case };

export interface SearchOptions {
  /** How many sets of changes to try, counting those that a pin rules out. */
  runs: number;
  seed: number;
}

/** Cases that turned a comparison are built on. Past this many, a new one takes the place of another. */
const MOST_KEPT = 64;

/** The values around which behaviour may change: those in the circuit, constants first, and their neighbours. */
export function notableValues({ gates }: Circuit): bigint[] {
  const seen = [...gates.filter(({ varies }) => !varies), ...gates.toReversed()].map(({ value }) => value);
  return [...new Set([...new Set(seen)].flatMap((value) => [value, value + 1n, value - 1n]))].filter(
    (value) => value >= 0n,
  );
}

/** Other inputs that keep every pin, with what they give. Single changes come first. */
export function* cases(circuit: Circuit, { runs, seed }: SearchOptions): Generator<Case> {
  const { gates, free } = circuit;
  if (free.length === 0) return;
  const draws = new Draws(seed);
  const notable = notableValues(circuit);
  const comparisons = [...gates.keys()].filter((index) => gates[index].varies && COMPARISONS.has(gates[index].name));
  const unturned = new Set(comparisons);
  const real: Case = { changes: new Map(), values: circuit.values };
  const kept = [real];

  const anyValue = (index: number, { values }: Case): bigint => {
    const bits = bitsOf(gates[index].type);
    const max = maxValueOf(gates[index].type);
    const ways = [
      () => draws.pick([0n, 1n, max, max - 1n]),
      () => draws.pickEarly(notable),
      () => draws.pick(values) + draws.pick([0n, 1n, -1n]),
      () => max - draws.pick(values) + draws.pick([0n, 1n]),
      () => (1n << BigInt(draws.below(bits))) - draws.pick([0n, 1n]),
      () => draws.bits(1 + draws.below(bits)),
    ];
    return draws.pick(ways)() & max;
  };
  const mutate = (): Changes => {
    const base = draws.below(3) === 0 ? real : draws.pick(kept);
    const changes = new Map(base.changes);
    for (let count = 1 + draws.below(3); count > 0; count--) {
      const index = draws.below(2) === 0 ? draws.pickEarly(free) : draws.pick(free);
      if (comparisons.length === 0 || draws.below(3) > 0) changes.set(index, anyValue(index, base));
      else changes.set(...steer(circuit, draws.pick(comparisons), base.values, draws));
    }
    return changes;
  };

  const singles = singleChanges(circuit, notable);
  for (let run = 0; run < runs; run++) {
    const found = repair(circuit, (run < runs / 2 ? singles.next().value : undefined) ?? mutate(), draws);
    if (found === undefined) continue;
    const { values } = found;
    const before = unturned.size;
    for (const index of unturned) if (values[index] !== circuit.values[index]) unturned.delete(index);
    if (unturned.size < before || draws.below(32) === 0)
      kept[kept.length < MOST_KEPT ? kept.length : draws.below(MOST_KEPT)] = found;
    yield found;
  }
}

/** Each leaf with the edges of its type, and then with each notable value. */
function* singleChanges({ gates, free }: Circuit, notable: bigint[]): Generator<Changes, undefined> {
  const edges = [(max: bigint) => max, () => 0n, () => 1n, (max: bigint) => max / 2n + 1n];
  for (const valueFor of [...edges, ...notable.map((value) => () => value)]) {
    for (const index of free) {
      const max = maxValueOf(gates[index].type);
      const value = valueFor(max);
      if (value <= max && value !== gates[index].value) yield new Map([[index, value]]);
    }
  }
  return undefined;
}
