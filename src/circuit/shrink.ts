import type { Changes, Circuit, Values } from "./circuit";
import { type Case, notableValues } from "./search";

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
  const accepts = (changes: Changes): boolean => {
    const values = circuit.evaluate(changes);
    if (values === undefined || !shows(values)) return false;
    best = { changes, values };
    return true;
  };
  if (!accepts(new Map([...found].filter(([index, value]) => value !== circuit.values[index])))) return undefined;

  const small = Array.from({ length: SMALL }, (_, value) => BigInt(value));
  const candidates = [...new Set([...small, ...notableValues(circuit).slice(0, MOST_NOTABLE)])].sort((a, b) =>
    a < b ? -1 : 1,
  );
  const lower = (index: number): void => {
    const current = (): bigint => best!.changes.get(index)!;
    const takes = (value: bigint): boolean => accepts(new Map(best!.changes).set(index, value));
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
