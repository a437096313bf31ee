import type { Case, Circuit } from "./circuit";
import { type Inquiry, unlessGivenUp } from "./inquiry";
import { cases, type SearchOptions } from "./search";
import { equals } from "./smt";

const MOST_QUESTIONS = 8;

/**
 * The first case that is wanted. After the search, the solver is asked to move each watched gate and each `eq` or `ne`
 * that no case has moved. Such a gate can hinge on one value in 2⁶⁴, which no guess finds behind a product or a mask.
 */
export async function findCase(
  circuit: Circuit,
  { watched, ...options }: SearchOptions & { watched: readonly number[] },
  inquiry: Inquiry,
  isWanted: (found: Case) => boolean,
): Promise<Case | undefined> {
  const { gates, values: real } = circuit;
  const tests = [...gates.keys()].filter((index) => /^(eq|ne)$/.test(gates[index].name));
  const unmoved = new Set([...watched, ...tests].filter((index) => gates[index].varies));
  for (const index of circuit.pinned) unmoved.delete(index);
  const ends = (found: Case): boolean => {
    for (const index of unmoved) if (found.values[index] !== real[index]) unmoved.delete(index);
    return isWanted(found);
  };

  for (const found of cases(circuit, options)) if (ends(found)) return found;
  for (let asked = 0; asked < MOST_QUESTIONS && unmoved.size > 0; asked++) {
    const stays = [...unmoved].map((index) => equals(circuit, index, real[index]));
    const found = await unlessGivenUp(inquiry.find(circuit, `(not (and true ${stays.join(" ")}))`), () => undefined);
    if (found === undefined || ends(found)) return found;
  }
  return undefined;
}
