import { callerOf, type Grant, type Operation, type Recording } from "../../replay/recording/recording";
import { callSite } from "../../replay/site";
import { hasEffect, operandText } from "../advice/expressions";
import { INSTEAD, isInEntry, statementAt } from "../advice/placement";
import type { Rule } from "../engines/calls/hook";
import { STRANGER } from "../facts/actors";
import type { Facts } from "../facts/facts";
import { type Assertion, NO_FINDING } from "../model/assertion";
import type { Violation } from "../model/rule";
import { describeValue } from "../model/words";

export const inputMadePublic: Rule = {
  id: "input-made-public",
  summary: "A user's input, or a cast of it, is made public in the transaction that brought it.",
  consequence: "everyone can read a user's input",
  harm: { isHarmful: true, isNilAtZero: true },
  transaction: { check },
};

function check({ recording, nameOf }: Facts): Violation[] {
  /** Each input and each cast of one, with the input. */
  const inputs = new Map<bigint, Operation>();
  for (const operation of recording.operations) {
    const { name, handle, operands } = operation;
    if (name === "input") inputs.set(handle, operation);
    else if (name === "cast" && inputs.has(operands[0])) inputs.set(handle, inputs.get(operands[0])!);
  }

  return recording.grants.flatMap((grant) => {
    const { handle, kind, place } = grant;
    const input = inputs.get(handle);
    if (input === undefined || (kind !== "public" && kind !== "decrypt")) return [];
    const fix = fixFor(grant, input, recording);
    const message =
      `${nameOf(place.address)} ${kind === "public" ? "lets everyone read" : "decrypts on chain"} ` +
      `${input.handle === handle ? "" : "a cast of "}${describeValue(input.handle, recording.values.get(input.handle))}, in the transaction that brought it ` +
      `in encrypted. Grant it to its owner alone, and reveal it later if it must be.${fix && ` ${INSTEAD}`}`;
    const assertions: Assertion[] = [{ kind: "not-allowed", handle, account: STRANGER }, NO_FINDING];
    return [{ site: callSite(grant), handle, message, fix, assertions }];
  });
}

function fixFor(grant: Grant, input: Operation, recording: Recording): string {
  const { handle, place } = grant;
  const site = callSite(grant);
  const value = operandText(site, 0);
  const isWhole = site?.call !== undefined && statementAt(site) === site.source.excerpt(site.call);
  const isOwners = callerOf(place.address, recording) === input.account;
  if (value === undefined || !isWhole || !isOwners || !isInEntry(place)) return "";
  // Whatever stores it may have had its access from the public grant alone.
  const keepers = recording.stores.filter((store) => store.handle === handle).map((store) => store.place.address);
  const lacking = keepers.filter(
    (keeper) =>
      !recording.grants.some((each) => each.kind === "lasting" && each.handle === handle && each.account === keeper),
  );
  if (lacking.length === 0) return `FHE.allowSender(${value});`;
  const isMendable = !hasEffect(value) && lacking.every((keeper) => keeper === place.address);
  return isMendable ? `FHE.allowThis(${value}); FHE.allowSender(${value});` : "";
}
