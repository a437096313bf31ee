import { COMPARISONS } from "../../circuit/operations";
import { FheTypes } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import type { Operation } from "../../replay/recording/recording";
import { fheCallOf } from "../../replay/site";
import type { Position } from "../../sources/source-map";
import { innermost } from "../../sources/span";
import type { Rule } from "../engines/calls/hook";
import type { Facts } from "../facts/facts";
import { NO_FINDING } from "../model/assertion";
import type { Violation } from "../model/rule";
import { valueText } from "../model/words";

export const unusedComparison: Rule = {
  id: "unused-comparison",
  summary: "The result of a comparison is never computed on, stored, granted, returned or emitted.",
  consequence: "a check decides nothing",
  harm: { isHarmful: false },
  transaction: { needsExplore: true, check },
};

/** Where a comparison, or a flag that was made from one, decided nothing. */
function check({ recording, sites, nameOf }: Facts): Violation[] {
  const { operations, grants, stores, overwritten, readings, handovers, returned, values, isInEvent } = recording;
  const used = new Set([
    ...operations.flatMap(({ operands }) => operands),
    ...[...grants, ...stores, ...overwritten, ...readings].map(({ handle }) => handle),
    ...handovers.flatMap(({ given }) => given),
    ...returned.flatMap(({ handles }) => handles),
  ]);
  const compared = new Set<bigint>();
  return operations.flatMap((operation): Violation[] => {
    const { name, handle, operands, place } = operation;
    const isCombined = typeOf(handle) === FheTypes.Bool && operands.some((operand) => compared.has(operand));
    if (!COMPARISONS.has(name) && !isCombined) return [];
    compared.add(handle);
    const drop = used.has(handle) || isInEvent(handle) ? undefined : whereDropped(operation);
    if (drop === undefined) return [];

    const { file, line } = drop.source.locate(drop.start);
    const message =
      `${nameOf(place.address)} ${COMPARISONS.has(name) ? "compares" : "combines comparisons"} with FHE.${fheCallOf(operation)?.name ?? name}, ` +
      `and does nothing with the result (${valueText(handle, values.get(handle))})` +
      `${drop === place.stack.at(-1) ? "" : `, which ${file}:${line} drops`}. ` +
      "The call goes the same way whether it is true or false: either has a handle, and neither reverts. " +
      "Let it decide a value with FHE.select, or have it decrypted and act on that in a later transaction.";
    return [{ site: sites.get(operation), handle, message, fix: "", assertions: [NO_FINDING] }];
  });
}

/** Gives nothing if the source uses the result on a path that this transaction did not take. */
function whereDropped(operation: Operation): Position | undefined {
  for (const [depth, position] of operation.place.stack.toReversed().entries()) {
    const call = depth === 0 ? (fheCallOf(operation) ?? position) : position;
    const flag = innermost(position.source.outline.droppedFlags, call);
    if (flag?.start !== call.start) return undefined;
    if (!flag.isReturned) return position;
  }
  return undefined;
}
