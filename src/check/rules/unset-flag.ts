import { FheTypes } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import type { Operation, Recording } from "../../replay/recording/recording";
import { type CallSite, fheCallOf } from "../../replay/site";
import { writeNear } from "../../sources/placing/nearest";
import { innermost } from "../../sources/span";
import { hasEffect, operandText } from "../advice/expressions";
import { BEFORE, statementAt } from "../advice/placement";
import type { Rule } from "../engines/calls/hook";
import type { Facts } from "../facts/facts";
import { type Assertion, NO_FINDING } from "../model/assertion";
import type { Violation } from "../model/rule";
import { decidesAnAmount } from "./harm";

export const unsetFlag: Rule = {
  id: "unset-flag",
  summary: "An ebool that was never set goes into an operation that reads it as true.",
  consequence: "a flag that was never set counts as true",
  harm: { isHarmful: decidesAnAmount, leaves: "result" },
  transaction: { needsExplore: true, check },
};

const READ_UNSET_AS_TRUE = /^(and|or|xor|eq|ne)$/;

/** Where FHE.sol put `true` in the place of an ebool that was never set. */
function check({ recording, sites, nameOf }: Facts): Violation[] {
  const { operations, values } = recording;
  return operations.flatMap((operation, index): Violation[] => {
    const { name, handle, operands, place } = operation;
    const constant = operations[index - 1];
    if (!READ_UNSET_AS_TRUE.test(name) || constant?.name !== "trivialEncrypt") return [];
    // A `true` that the source writes comes from a call of its own.
    const call = fheCallOf(operation);
    const isFilledIn = call?.name === name && fheCallOf(constant) === call && operands.includes(constant.handle);
    if (!isFilledIn || typeOf(constant.handle) !== FheTypes.Bool || values.get(constant.handle) !== 1n) return [];

    const site = sites.get(operation);
    // Where both are true, the one that the source computes is not the unset one.
    const candidates = [0, 1].filter((at) => operands[at] === constant.handle);
    const position =
      candidates.find((at) => call.operands[at].isStored) ??
      candidates.find((at) => !hasEffect(operandText(site, at) ?? "")) ??
      candidates[0];
    if (name === "and" && goesBackIntoItself(operation, position, recording)) return [];

    const written = operandText(site, position);
    const second = operations[index - 2];
    const areBothUnset = candidates.length === 2 && second?.handle === constant.handle && fheCallOf(second) === call;
    const { advice, fix } = adviceFor(site, areBothUnset ? candidates : [position]);
    const message =
      `${written === undefined ? "An ebool" : `\`${written}\``} was never set when ${nameOf(place.address)} passed it to FHE.${name}, ` +
      `which reads an unset ebool as true. The result is ${values.get(handle) === 1n}. ${advice}`;
    // Beside a true flag in an `or`, or a false one in an `and`, the result happens to be right.
    const isRight = values.get(operands[1 - position]) === { or: 1n, and: 0n }[name as "or" | "and"];
    const assertions: Assertion[] =
      isRight || areBothUnset ? [NO_FINDING] : [{ kind: "other-value", handle }, NO_FINDING];
    return [{ site, handle, message, fix, assertions }];
  });
}

/** A line can set only what can be assigned to: a variable, or a place in storage. */
function adviceFor(site: CallSite | undefined, positions: number[]): { advice: string; fix: string } {
  const flags = positions.flatMap((position) => {
    const text = operandText(site, position);
    const isAssignable = text && !hasEffect(text) && (site!.call!.operands[position].isStored || /^\w+$/.test(text));
    return isAssignable ? text : [];
  });
  if (flags.length < positions.length || statementAt(site) === undefined)
    return { advice: "Give it a value before this line.", fix: "" };
  const lines = flags.map(
    (flag) => `if (ebool.unwrap(${flag}) == 0) { ${flag} = FHE.asEbool(false); FHE.allowThis(${flag}); }`,
  );
  return { advice: BEFORE, fix: [...new Set(lines)].join(" ") };
}

/** `x = and(x, …)` says that all so far were true, and then true is the right start. */
function goesBackIntoItself(operation: Operation, position: number, { operations, stores }: Recording): boolean {
  const at = operation.place.stack.at(-1)!;
  const call = fheCallOf(operation)!;
  const { source } = at;
  const flag = source.excerpt(call.operands[position]);
  const targets = innermost(source.outline.assignments, call)?.targets ?? [];
  if (targets.some((target) => source.excerpt(target) === flag)) return true;

  // Or by way of a local variable or a helper.
  const results = new Set([operation.handle]);
  for (const { name, handle, operands } of operations)
    if (name === "and" && operands.some((operand) => results.has(operand))) results.add(handle);
  return stores.some(({ handle, slot, place }) => {
    const write = place.stack.length > 0 ? writeNear(place.stack.at(-1)!) : undefined;
    return results.has(handle) && slot?.before === 0n && slot.wasRead && write?.isPush !== true;
  });
}
