import { isTriviallyEncrypted } from "../../../protocol/handle";
import { callerOf, type Reading, type Recording, typeNameOf } from "../../../replay/recording/recording";
import { callSite } from "../../../replay/site";
import { ENCRYPTED_TYPE } from "../../../sources/syntax/ast";
import { hasEffect, operandText } from "../../advice/expressions";
import { BEFORE, INSTEAD, isInEntry, statementAt } from "../../advice/placement";
import type { Holder } from "../../engines/trials/stored-handles";
import type { Violation } from "../../model/rule";

type Remedy = Pick<Violation, "message" | "fix">;

/** For a verdict that is not heeded. */
export function heedAdvice(reading: Reading): Remedy {
  const site = callSite(reading);
  const statement = statementAt(site);
  const call = site?.call;
  const text = call?.name.endsWith("Safe") ? site!.source.excerpt(call) : undefined;
  const isWhole = text === statement;
  const isRepeatable = call?.operands.every((operand) => !hasEffect(site!.source.excerpt(operand)));
  if (text === undefined || statement === undefined || !(isWhole || isRepeatable))
    return { message: "Revert unless the signature is right.", fix: "" };
  const fix = call!.name.includes("Batch")
    ? `${text.replace("BatchSafe", "Batch")};`
    : `require(${text}, "wrong decryption");`;
  return { message: isWhole ? INSTEAD : BEFORE, fix };
}

/** For a signature that nothing verifies. */
export function verifyAdvice(holders: Holder[]): Remedy {
  const handle = holders.length === 1 && holders[0].text ? `, which was stored in \`${holders[0].text}\`` : "";
  return {
    message: `Before the value is used, verify it with FHE.verifyDecryptResult against its handle${handle}.`,
    fix: "",
  };
}

/** For a handle that the caller chooses. Any variable may hold a constant, so one that does tells nothing. */
export function compareAdvice(reading: Reading, holders: Holder[], recording: Recording): Remedy {
  const { handle, place } = reading;
  const site = callSite(reading);
  const holder = holders.length === 1 && !isTriviallyEncrypted(handle) ? holders[0] : undefined;
  const stored = holder?.text ? ` The test's was stored in \`${holder.text}\`.` : "";
  const words = {
    message: `Read the handle from storage, or require that it is the one that was stored.${stored}`,
    fix: "",
  };
  const given = operandText(site, 0);
  const givenType = site?.call?.operands[0]?.type ?? "";
  if (holder?.text === undefined || given === undefined || hasEffect(given) || givenType.includes("[")) return words;

  // The line may run for other handles too, and the holder's name must mean here what it meant where it was written.
  const isAlone = recording.readings.every(
    (other) => other.handle === handle || callSite(other)?.offset !== site!.offset,
  );
  const isOfCaller = holder.keys.length === 1 && holder.keys[0] === BigInt(callerOf(place!.address, recording)!);
  const isNamed = (isOfCaller ? /^\w+\[msg\.sender\]$/ : /^\w+$/).test(holder.text) && holder.text !== given;
  const isInScope = isNamed && holder.contract === site!.location.contract;
  if (!isAlone || !isInScope || !isInEntry(place!) || statementAt(site) === undefined) return words;

  const expected = `${typeNameOf(handle)}.unwrap(${holder.text})`;
  const test = ENCRYPTED_TYPE.test(givenType)
    ? `${givenType}.unwrap(${given}) == ${expected}`
    : `uint256(${given}) == uint256(${expected})`;
  return { message: BEFORE, fix: `require(${test}, "wrong handle");` };
}
