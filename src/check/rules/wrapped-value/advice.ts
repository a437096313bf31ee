import { COMPARISONS } from "../../../circuit/operations";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { type Operation, type Recording, typeNameOf } from "../../../replay/recording/recording";
import type { CallSite } from "../../../replay/site";
import { operandText } from "../../advice/expressions";
import { type Advice, encrypted, type Limit, refusal, zeroingGuard } from "../../advice/guard";
import { isCallersChoice } from "../../advice/zeroing";

/** The rounds of a loop share their advice. */
export function wrapAdviser(recording: Recording): (operation: Operation, site?: CallSite) => Advice {
  const given = new Map<string, Advice>();
  return (operation, site) => {
    const key = `${operation.name} ${site?.source.name}:${site?.offset}`;
    if (!given.has(key)) given.set(key, wrapAdvice(operation, site, recording));
    return given.get(key)!;
  };
}

function wrapAdvice(operation: Operation, site: CallSite | undefined, recording: Recording): Advice {
  const { name, handle, operands } = operation;
  const type = typeNameOf(operands[0]);
  const bits = bitsOf(typeOf(handle));
  const texts = ["a", "b"].map((fallback, index) => operandText(site, index) ?? fallback);
  const words = (explanation: string): Advice => ({ explanation, fix: "" });
  const isPublic = (operand: bigint): boolean => {
    const maker = recording.operations.find((each) => each.handle === operand);
    return (
      maker !== undefined &&
      (maker.name === "trivialEncrypt" || (maker.operands.length > 0 && maker.operands.every(isPublic)))
    );
  };
  // An unset total is a constant too, but only in its first call.
  const isStored = site?.call?.operands.some((operand) => operand.isStored) !== false;
  if (operands.every(isPublic) && !isStored)
    return words("These amounts are public, so check them in the clear with a require, before they are encrypted.");
  if (name === "div" || name === "rem") {
    const isZero = `FHE.eq(${texts[1]}, ${encrypted(type, "0")})`;
    return words(`Decide what a divisor of zero should give, and select that when \`${isZero}\`.`);
  }

  const isProduct = name === "mul" || name === "square";
  const users = recording.operations.filter((user) => user.operands.includes(handle)).map((user) => user.name);
  // Such a product is only a step on the way, and its factors need not be refused.
  if (isProduct && bits < 128 && users.length > 0 && users.every((user) => isReducing(user))) {
    const widened = texts.slice(0, operands.length).map((text) => encrypted(`euint${2 * bits}`, text));
    return words(`Compute \`FHE.${name}(${widened.join(", ")})\`, which always fits, and go on in that type.`);
  }

  const limits = limitsOf(operation, recording);
  const room = name === "add" ? ` \`FHE.not\` of a sum is the room left in it: the largest ${type} minus the sum.` : "";
  const roomier = name === "cast" ? type : name !== "sub" && bits < 128 && `euint${2 * bits}`;
  const more = room + (roomier ? ` Or keep the ${name === "add" ? "sum" : "result"} in a ${roomier}.` : "");
  for (const limit of limits) {
    const amount = operands[limit.amount];
    // A result of zero is sound only where the caller could have asked for it.
    if (!/^(add|sub)$/.test(name) && !isCallersChoice(amount, recording)) continue;
    if (name !== "sub" && mayGoUnpaid(amount, recording)) continue;
    const guard = zeroingGuard(operation, site, limit, recording);
    if (guard !== undefined) return { ...guard, explanation: guard.explanation + more };
  }
  const [{ amount, of }] = limits;
  const covered =
    name !== "sub" && operands.some((operand) => mayGoUnpaid(operand, recording))
      ? " The flag must also be false when the amount is not covered."
      : "";
  return refusal(`\`FHE.lte(${texts[amount]}, ${of(texts[1 - amount])})\``, recording, covered + more);
}

function isReducing(name: string): boolean {
  return COMPARISONS.has(name) || /^(div|rem|shr|min)$/.test(name);
}

function limitsOf(operation: Operation, recording: Recording): Limit[] {
  const { name, handle, operands } = operation;
  const bits = bitsOf(typeOf(handle));
  const largest = (width: number): string => encrypted(typeNameOf(operands[0]), `type(uint${width}).max`);
  if (name === "sub") return [{ amount: 1, of: (held) => held }];
  if (name === "add")
    return [{ amount: isFirstTheAmount(operation, recording) ? 0 : 1, of: (sum) => `FHE.not(${sum})` }];
  if (name === "cast") return [{ amount: 0, of: () => largest(bits) }];
  if (name === "square") return [{ amount: 0, of: () => encrypted(typeNameOf(handle), `2 ** ${bits / 2} - 1`) }];
  // A division by zero gives the largest value, which is then the right limit.
  return [0, 1].map((amount) => ({ amount, of: (factor) => `FHE.div(${largest(bits)}, ${factor})` }));
}

/** In a sum, the total is what storage held, or the zero that stands for an unset one. */
function isFirstTheAmount({ operands: [, second] }: Operation, { slots, operations, values }: Recording): boolean {
  if ([...slots.values()].some(({ before }) => before === second)) return true;
  return (
    values.get(second) === 0n && operations.some(({ name, handle }) => name === "trivialEncrypt" && handle === second)
  );
}

/** Whether the amount is tested against a balance before it is taken from it. One that fits may then still not be paid. */
function mayGoUnpaid(amount: bigint, { operations }: Recording): boolean {
  const debited = new Set(operations.filter(({ name }) => name === "sub").map(({ operands }) => operands[0]));
  return operations.some(
    ({ name, operands }) =>
      (COMPARISONS.has(name) || name === "min") &&
      operands.includes(amount) &&
      operands.some((operand) => operand !== amount && debited.has(operand)),
  );
}
