import { type Case, Circuit, type StepOf } from "./circuit";
import { otherCases } from "./inference";
import { type Inquiry, unlessGivenUp } from "./inquiry";
import { NewWraps } from "./new-wraps";
import { circuitGiven } from "./settled";

const MOST_CHOICES = 20_000;

/**
 * The fewest of `candidates` that, with all of `given`, still decide the target, as all of them together do.
 * If the inquiry runs out first, it gives all that are connected to the target.
 *
 * Any case in which the target differs breaks some candidates, and one of those is needed. So it picks the fewest that
 * rule out every case so far, and looks for a case that they allow, until there is none.
 */
export async function fewestDeciding(
  target: bigint,
  stepOf: StepOf,
  { candidates, given }: { candidates: readonly bigint[]; given: readonly bigint[] },
  inquiry: Inquiry,
): Promise<bigint[]> {
  const whole = new Circuit([target], stepOf, [...candidates, ...given]);
  const pinned = new Set(whole.pinned.map((index) => whole.gates[index].handle));
  const connected = candidates.filter((handle) => pinned.has(handle));
  const newWraps = new NewWraps(whole, whole.indexOf(target));
  const brokenBy = (part: Circuit, { changes }: Case): bigint[] => {
    const values = whole.compute(
      new Map([...changes].map(([leaf, value]) => [whole.indexOf(part.gates[leaf].handle), value])),
    );
    const broken = [...whole.brokenPins(values), ...newWraps.spoiledOn(values)];
    return broken.map((index) => whole.gates[index].handle).filter((handle) => connected.includes(handle));
  };

  const search = async (): Promise<bigint[]> => {
    const needs = new Map<string, Set<bigint>>();
    while (!inquiry.isOverdue) {
      const chosen = smallestCover([...needs.values()]);
      const part = circuitGiven([target], stepOf, new Set([...given, ...chosen]));
      const others = await otherCases(part, part.indexOf(target), inquiry);
      if (others.length === 0) return connected.filter((handle) => chosen.includes(handle));
      const breaks = others.map((other) => brokenBy(part, other));
      // A mask that is among the candidates excuses a wrap in `whole`, and so no candidate may seem to be needed.
      if (breaks.some(({ length }) => length === 0)) break;
      for (const broken of breaks) needs.set(broken.join(), new Set(broken));
    }
    return connected;
  };
  return unlessGivenUp(search(), () => connected);
}

/** The fewest items such that each set has one of them. Past `MOST_CHOICES`, the best so far. */
function smallestCover(sets: Array<Set<bigint>>): bigint[] {
  let best: bigint[] | undefined;
  let choices = 0;
  const extend = (chosen: bigint[], open: Array<Set<bigint>>): void => {
    if (open.length === 0) best = chosen;
    for (const item of open[0] ?? []) {
      if (best !== undefined && (chosen.length + 1 >= best.length || choices++ > MOST_CHOICES)) return;
      extend(
        [...chosen, item],
        open.filter((set) => !set.has(item)),
      );
    }
  };
  extend(
    [],
    sets.toSorted((a, b) => a.size - b.size),
  );
  return best!;
}
