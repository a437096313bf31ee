import { bitsOf } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { describeWrap, unboundedResult } from "../../protocol/wrapping";
import { type Operation, type Recording, typeNameOf } from "../recording/recording";
import { callSite } from "../site";
import { describeValue, operandText, type Rule, valueText } from "./rule";

/** A value that is wrong because of the operations in `causes`. */
interface Spoiled {
  causes: Set<Operation>;
  /** What it would be with numbers of any size, where that can be told. */
  exact?: bigint;
}

const COMPARISONS = new Set(["eq", "ne", "lt", "lte", "gt", "gte"]);
const LARGEST_FOLLOWED = 1n << 1024n;

export const wrappedValue: Rule = (recording) => {
  const spoiled = spoiledValues(recording);
  const reached = new Map<Operation, { handle: bigint; fate: string }>();
  for (const [handle, fate] of spoiled.size === 0 ? [] : keptValues(recording)) {
    for (const cause of spoiled.get(handle)?.causes ?? [])
      if (!reached.has(cause)) reached.set(cause, { handle, fate });
  }

  return [...reached].map(([operation, kept]) => {
    const { handle } = operation;
    const site = callSite(operation);
    const subject = kept.handle === handle ? "That" : `It spoils ${describeValue(recording, kept.handle)}, which`;
    const message = `${wrapOf(operation, recording)}, so the result is ${valueText(recording, handle)}. ${subject} is ${kept.fate}.`;
    const fix = fixFor(operation, operandText(site, 0) ?? "a", operandText(site, 1) ?? "b");
    return { rule: "wrapped-value", site, handle, message, fix };
  });
};

export function wrapOf({ name, handle, operands }: Operation, { values }: Recording): string | undefined {
  const known = operands.flatMap((operand) => values.get(operand) ?? []);
  return known.length === operands.length ? describeWrap(name, known, typeOf(handle)) : undefined;
}

function spoiledValues(recording: Recording): Map<bigint, Spoiled> {
  const { operations, values } = recording;
  const spoiled = new Map<bigint, Spoiled>();
  const random = new Set(operations.filter(({ name }) => name === "random").map(({ handle }) => handle));
  const exactOf = (handle: bigint): bigint | undefined =>
    spoiled.has(handle) ? spoiled.get(handle)!.exact : values.get(handle);

  for (const operation of operations) {
    const { name, handle, operands } = operation;
    // The low bits of a random number are a random number.
    if (name === "cast" && random.has(operands[0])) continue;
    const passed = passedOn(operation, values, spoiled);
    const causes = new Set(passed.flatMap((operand) => [...(spoiled.get(operand)?.causes ?? [])]));
    if (wrapOf(operation, recording) !== undefined) causes.add(operation);
    if (causes.size === 0) continue;
    const exact = name === "select" ? exactOf(passed[0]) : exactResult(name, operands.map(exactOf));
    // A wrap that a later step undoes or masks, as in a - b + c, leaves the right value.
    if (exact !== values.get(handle)) spoiled.set(handle, { causes, exact });
  }
  return spoiled;
}

/** The operands whose faults carry over to the result. */
function passedOn(
  { name, handle, operands }: Operation,
  values: Map<bigint, bigint>,
  spoiled: Map<bigint, Spoiled>,
): bigint[] {
  if (COMPARISONS.has(name)) return [];
  if (name === "select") return [operands[values.get(operands[0]) === 0n ? 2 : 1]];
  if (name !== "min" && name !== "max") return operands;
  // max(a + b, a) and min(a - b, a) test for the wrap and select it away, in one step.
  const taken = operands.find((operand) => values.get(operand) === values.get(handle));
  const isGuard = (operand: bigint): boolean =>
    operand !== taken && [...(spoiled.get(operand)?.causes ?? [])].every((cause) => cause.operands.includes(taken!));
  return operands.filter((operand) => !isGuard(operand));
}

function exactResult(name: string, operands: Array<bigint | undefined>): bigint | undefined {
  if ((name === "mul" || name === "and") && operands.includes(0n)) return 0n;
  if (operands.some((value) => value === undefined || value > LARGEST_FOLLOWED || -value > LARGEST_FOLLOWED))
    return undefined;
  const [a, b] = operands as bigint[];
  if (name === "and") return a & b;
  if (name === "min" || name === "max") return a < b === (name === "min") ? a : b;
  if (name === "rem") return b > 0n ? ((a % b) + b) % b : undefined;
  if (name === "div") return a >= 0n && b > 0n ? a / b : undefined;
  return unboundedResult(name, [a, b]);
}

/** The handles that outlive the transaction. One that only the contract may use, and that it notes nowhere, does not. */
function* keptValues({ stores, grants, isInEvent }: Recording): Generator<[bigint, string]> {
  for (const { handle } of stores) yield [handle, "stored"];
  for (const { kind, handle, account, place } of grants) {
    if (kind === "transient") continue;
    if (account !== place.address) yield [handle, kind === "lasting" ? "granted to an account" : "made public"];
    else if (isInEvent(handle)) yield [handle, "emitted"];
  }
}

function fixFor({ name, handle, operands }: Operation, a: string, b: string): string {
  const bits = bitsOf(typeOf(handle));
  const encrypt = `FHE.asE${typeNameOf(operands[0]).slice(1)}`;
  if (name === "add") return `FHE.add(${a}, FHE.min(${b}, FHE.not(${a}))) /* stops at the maximum */`;
  if (name === "sub") return `FHE.sub(${a}, FHE.min(${a}, ${b})) /* stops at zero */`;
  if (name === "cast") return `FHE.asEuint${bits}(FHE.min(${a}, ${encrypt}(type(uint${bits}).max)))`;
  if (name === "div" || name === "rem")
    return `FHE.select(FHE.eq(${b}, ${encrypt}(0)), ${encrypt}(0), FHE.${name}(${a}, ${b}))`;

  const widen = (operand: string): string => `FHE.asEuint${2 * bits}(${operand})`;
  if (bits < 128) return `FHE.${name}(${(name === "mul" ? [a, b] : [a]).map(widen).join(", ")}) /* in a wider type */`;
  if (name === "square") return `FHE.square(FHE.min(${a}, ${encrypt}(type(uint${bits / 2}).max)))`;
  return `FHE.mul(FHE.min(${a}, FHE.div(${encrypt}(type(uint${bits}).max), ${b})), ${b}) /* stops near the maximum */`;
}
