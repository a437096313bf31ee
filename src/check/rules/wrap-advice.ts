import { bitsOf } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { type Operation, type Recording, typeNameOf } from "../../replay/recording/recording";
import type { CallSite } from "../../replay/site";
import { freshName, operandText, repeatable } from "./rule";

export interface Advice {
  /** Goes after the finding's message. */
  explanation: string;
  fix: string;
}

/**
 * Stopping a sum at its limit would silence the finding, and a token would still mint or destroy the difference. So the
 * advice is to choose one amount that fits, before any side has used it.
 */
export function wrapAdvice(operation: Operation, site: CallSite | undefined, recording: Recording): Advice {
  const { name, handle, operands } = operation;
  const [type, bits] = [typeNameOf(operands[0]), bitsOf(typeOf(handle))];
  const encrypt = (value: string): string => `FHE.asE${type.slice(1)}(${value})`;
  const [first, second] = ["a", "b"].map((fallback, index) => operandText(site, index) ?? fallback);

  const guard = (amountText: string, otherText: string, limitOf: (other: string) => string, more = ""): Advice => {
    const amount = repeatable(amountText, type, freshName(site, "asked", "wanted"));
    const other = repeatable(otherText, type, freshName(site, "current", "present"));
    const chosen = freshName(site, "moved", "fitting");
    const select = `FHE.select(FHE.lte(${amount.subject}, ${limitOf(other.subject)}), ${amount.subject}, ${encrypt("0")})`;
    return {
      explanation:
        `The line below makes the amount zero if it does not fit. Write it before the amount is first used, and use ` +
        `\`${chosen}\` in place of \`${amountText}\` on every side: wherever it is added, subtracted or kept.${more}`,
      fix: `${amount.declaration}${other.declaration}${type} ${chosen} = ${select};`,
    };
  };

  if (name === "sub") return guard(second, first, (held) => held);
  if (name === "add") {
    const [amount, total] = isFirstTheAmount(operation, recording) ? [first, second] : [second, first];
    const room = ` \`FHE.not\` of a sum is the room left in it: the largest ${type} minus the sum.`;
    const wider = bits < 128 ? ` Or keep the sum in a euint${2 * bits}.` : "";
    return guard(amount, total, (held) => `FHE.not(${held})`, room + wider);
  }
  if (name === "cast") return guard(first, "", () => encrypt(`type(uint${bits}).max`), ` Or keep it as a ${type}.`);
  if (name === "div" || name === "rem") {
    const { declaration, subject: divisor } = repeatable(second, type, freshName(site, "divisor"));
    return {
      explanation: "Say what the result is when the divisor is zero.",
      fix: `${declaration}FHE.select(FHE.eq(${divisor}, ${encrypt("0")}), ${encrypt("0")}, FHE.${name}(${first}, ${divisor}))`,
    };
  }
  if (bits < 128) {
    const widened = [first, second].slice(0, operands.length).map((operand) => `FHE.asEuint${2 * bits}(${operand})`);
    return { explanation: `Multiply in a euint${2 * bits}, where it fits.`, fix: `FHE.${name}(${widened.join(", ")})` };
  }
  if (name === "square") return guard(first, "", () => encrypt(`type(uint${bits / 2}).max`));
  return guard(first, second, (factor) => `FHE.div(${encrypt(`type(uint${bits}).max`)}, ${factor})`);
}

/** In a sum, the total is what storage held, or the zero that stands for an unset one. */
function isFirstTheAmount({ operands: [, second] }: Operation, { slots, operations, values }: Recording): boolean {
  if ([...slots.values()].some(({ before }) => before === second)) return true;
  return (
    values.get(second) === 0n && operations.some(({ name, handle }) => name === "trivialEncrypt" && handle === second)
  );
}
