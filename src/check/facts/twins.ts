import { groupBy } from "../../protocol/lists";
import type { Operation, Place, Recording } from "../../replay/recording/recording";
import { innermost, type Span } from "../../sources/span";

// Equal operations give one handle, yet one line may keep its result while another only tests it. So each place that
// makes a handle is given one of its own: the last has the real one, and the others have a number above its 256 bits.

export interface Computation extends Pick<Operation, "name" | "handle" | "operands"> {
  operation: Operation;
}

export interface ToldApart {
  computations: Computation[];
  /** How each result outlives the transaction. */
  fates: Map<bigint, string>;
}

export function realHandle(handle: bigint): bigint {
  return BigInt.asUintN(256, handle);
}

/** An operand is taken to come from the place that made it last. */
export function toldApart(recording: Recording, fates: Map<bigint, string>): ToldApart {
  const placeOf = ({ place }: Operation): string => place.stack.map(({ source, start }) => source.name + start).join();
  const computed = recording.operations.filter(({ operands }) => operands.length > 0);
  const makers = groupBy(computed, ({ handle }) => handle);
  const places = new Map<bigint, string[]>();
  for (const [handle, all] of makers) if (all.length > 1) places.set(handle, [...new Set(all.map(placeOf).reverse())]);

  const latest = new Map<bigint, bigint>();
  const computations = recording.operations.map((operation) => {
    const { name, handle: real } = operation;
    const operands = operation.operands.map((operand) => latest.get(operand) ?? operand);
    if (places.has(real)) latest.set(real, real + (BigInt(places.get(real)!.indexOf(placeOf(operation))) << 256n));
    return { name, handle: latest.get(real) ?? real, operands, operation };
  });

  const ownFates = new Map(fates);
  const taken = new Set(computations.flatMap(({ operands }) => operands));
  for (const [real, { length }] of places) {
    if (length === 1 || !ownFates.delete(real)) continue;
    const twins = computations.filter(({ operation }) => operation.handle === real).reverse();
    for (const keeper of keepersAmong(twins, taken, recording)) ownFates.set(keeper, fates.get(real)!);
  }
  return { computations, fates: ownFates };
}

/** One for each store: a place in the store's own statement, or else one whose result no operation took. */
function keepersAmong(twins: Computation[], taken: Set<bigint>, { stores }: Recording): bigint[] {
  const real = twins[0].operation.handle;
  const statementOf = ({ place }: { place: Place }): Span | undefined => {
    const position = place.stack.at(-1);
    return position && innermost(position.source.outline.statements, position);
  };
  const storing = stores.filter(({ handle }) => handle === real).map(statementOf);
  const likely = [
    ...twins.filter(({ operation }) => storing.includes(statementOf(operation))),
    ...twins.filter(({ handle }) => !taken.has(handle)),
  ].map(({ handle }) => handle);
  return likely.length === 0 ? [real] : [...new Set(likely)].slice(0, Math.max(1, storing.length));
}
