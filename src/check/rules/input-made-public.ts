import { callSite } from "../../replay/site";
import { describeValue, operandText, type Rule } from "./rule";

export const inputMadePublic: Rule = (recording, { nameOf }) => {
  /** Each input and each cast of one, with the input. */
  const inputs = new Map<bigint, bigint>();
  for (const { name, handle, operands } of recording.operations) {
    if (name === "input") inputs.set(handle, handle);
    else if (name === "cast" && inputs.has(operands[0])) inputs.set(handle, inputs.get(operands[0])!);
  }

  return recording.grants.flatMap((grant) => {
    const { handle, kind, place } = grant;
    const input = inputs.get(handle);
    if (input === undefined || (kind !== "public" && kind !== "decrypt")) return [];
    const site = callSite(grant);
    const message =
      `${nameOf(place.address)} ${kind === "public" ? "lets everyone read" : "decrypts on chain"} ` +
      `${input === handle ? "" : "a cast of "}${describeValue(input, recording.values.get(input))}, in the transaction that brought it ` +
      "in encrypted. Grant it to its owner alone, and reveal it later if it must be.";
    return [
      { rule: "input-made-public", site, handle, message, fix: `FHE.allowSender(${operandText(site, 0) ?? "value"});` },
    ];
  });
};
