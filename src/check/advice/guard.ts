import { type Operation, type Recording, typeNameOf } from "../../replay/recording/recording";
import type { CallSite } from "../../replay/site";
import { contains } from "../../sources/span";
import { freshName, hasEffect, operandText, repeatable } from "./expressions";
import { canName, countIn, substitutionFor } from "./substitution";
import { actsInClear, refusesAll } from "./zeroing";

export interface Advice {
  /** Goes after the finding's message. */
  explanation: string;
  /** Empty unless it is sure to compile and to mend the bug. */
  fix: string;
  note?: string;
}

/** That one operand of an operation must not exceed a limit. */
export interface Limit {
  /** Which operand. */
  amount: number;
  /** Writes the limit, given the other operand. */
  of(other: string): string;
}

const ZEROING =
  "The line makes the amount zero if it does not fit. Use the new amount wherever the old one was added, subtracted or " +
  "kept. Stopping only one side at its limit would still make or destroy the difference.";
const REFUSING =
  "Select on the flag in every value that the action stores or hands on, so that nothing moves when it is false. " +
  "Making just one amount zero could let the rest go through.";

export function encrypted(type: string, value: string): string {
  return `FHE.asE${type.slice(1)}(${value})`;
}

/** A line that chooses one amount that fits, before any side has used it. Nothing, unless that refuses the whole action. */
export function zeroingGuard(
  operation: Operation,
  site: CallSite | undefined,
  limit: Limit,
  recording: Recording,
): Advice | undefined {
  const { name, operands } = operation;
  const [amountText, otherText = ""] = [limit.amount, 1 - limit.amount].map((index) => operandText(site, index));
  const amount = operands[limit.amount];
  const other = operands[1 - limit.amount];
  const type = typeNameOf(operands[0]);
  const call = site?.call;
  const isAsWritten =
    call?.operands.length === operands.length &&
    call.operands.every((operand) => operand.type === type) &&
    (name === "cast" ? call.name.startsWith("as") : call.name === name);
  if (!isAsWritten || amountText === undefined || (other !== undefined && otherText === "") || amount === other) return;
  // Another use of it could be of another value.
  const isUnsteady = call.operands[limit.amount].isStored || callsOut(amountText);
  if ((isUnsteady && countIn(site!, amountText) > 1) || callsOut(otherText) || !canName(site!, "FHE", type)) return;

  const substitution = substitutionFor(site!, amountText, otherText);
  if (substitution === undefined || otherText.includes(`${amountText})`)) return undefined;
  const { first, line, follows, covers } = substitution;
  const isMadeLater = ({ name: maker, handle, place }: Operation): boolean =>
    handle === other && maker !== "trivialEncrypt" && follows(place);
  if (!contains(first, call) && recording.operations.some(isMadeLater)) return undefined;
  if (!refusesAll({ amount, covers }, recording)) return undefined;

  const asked = repeatable(amountText, type, freshName(site, "asked", "wanted"));
  const chosen = freshName(site, "moved", "fitting");
  const select = `FHE.select(FHE.lte(${asked.subject}, ${limit.of(otherText)}), ${asked.subject}, ${encrypted(type, "0")})`;
  return {
    explanation:
      `Write the line below before the statement on line ${line}, and from there on use \`${chosen}\` in place of ` +
      `\`${amountText}\` on every side.`,
    note: ZEROING,
    fix: `${asked.declaration}${type} ${chosen} = ${select};`,
  };
}

/** How to refuse an action of which a zero amount would leave a part. */
export function refusal(flag: string, recording: Recording, more: string): Advice {
  const clear = actsInClear(recording)
    ? " What is done in the clear must wait until that flag has been decrypted."
    : "";
  return { explanation: `Refuse the whole action with one flag, ${flag}.${clear}${more}`, fix: "", note: REFUSING };
}

/** Whether an expression does more than FHE arithmetic, which gives the same each time. */
function callsOut(text: string): boolean {
  return hasEffect(text.replace(/\bFHE\.(?!random|receive)\w+\(|\btype\(/g, "("));
}
