import { maxValueOf } from "../protocol/fhe-types";
import type { Case, Changes, Circuit, Values } from "./circuit";
import { Draws } from "./draws";
import { notableValues } from "./search";
import { repair } from "./steering";

/** Every value below this is tried, which makes the result exact for a euint8. */
const SMALL = 256;
const MOST_NOTABLE = 256;
const MOST_ROUNDS = 4;

/**
 * Changes as few leaves as will do, each to the smallest value that was found to show it still.
 * Gives nothing unless the evaluator confirms that `found` shows it.
 */
export function shrink(circuit: Circuit, found: Changes, shows: (values: Values) => boolean): Case | undefined {
  let best: Case | undefined;
  const draws = new Draws(1);
  const accepts = (changes: Changes, mayChange: (leaf: number) => boolean = () => false): boolean => {
    const tried = repair(circuit, changes, draws, mayChange);
    if (tried === undefined || !shows(tried.values)) return false;
    best = { ...tried, changes: new Map([...tried.changes].filter(([at, value]) => value !== circuit.values[at])) };
    return true;
  };
  if (!accepts(found)) return undefined;

  const small = Array.from({ length: SMALL }, (_, value) => BigInt(value));
  const notable = [notableValues(circuit), leastOverflows(circuit)].flatMap((values) => values.slice(0, MOST_NOTABLE));
  const candidates = [...new Set([...small, ...notable])].sort((a, b) => (a < b ? -1 : 1));
  const lower = (index: number): void => {
    const current = (): bigint => best!.changes.get(index) ?? 0n;
    // Under a pin one leaf may fall only if another rises. Later ones give way, or two would trade places for ever.
    const givesWay = (leaf: number): boolean => leaf > index && best!.changes.has(leaf);
    const takes = (value: bigint): boolean => accepts(new Map(best!.changes).set(index, value), givesWay);
    let refused = -1n;
    for (const value of candidates) {
      if (value >= current() || takes(value)) break;
      refused = value;
    }
    while (current() - refused > 1n) {
      const middle = (current() + refused) / 2n;
      if (!takes(middle)) refused = middle;
    }
  };

  for (let round = 0, before; round < MOST_ROUNDS && best !== before; round++) {
    before = best;
    for (const index of [...best!.changes.keys()]) accepts(new Map([...best!.changes].filter(([at]) => at !== index)));
    for (const index of [...best!.changes.keys()]) lower(index);
  }
  return best;
}

/** For each constant factor, the least number that makes its product wrap. Halving a range would pass over it. */
function leastOverflows({ gates }: Circuit): bigint[] {
  return gates
    .flatMap(({ name, operands }) => (name === "mul" ? operands.map((operand) => gates[operand]) : []))
    .filter(({ varies, value }) => !varies && value > 1n)
    .map(({ type, value }) => maxValueOf(type) / value + 1n);
}
