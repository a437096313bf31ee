import { getAddress } from "ethers";
import { inspect } from "node:util";
import type { Present } from "../../../../check/engines/invariants/present";
import type { Counterexample } from "../../../../check/engines/invariants/search";
import type { Witness } from "../../../../check/model/witness";
import { plural } from "../../../../check/model/words";
import { type CodeSetting, withArtifacts, witnessCode } from "../../../../check/report/witness-code";
import { stepTexts } from "../../../../check/report/witness-text";
import { shortAddress } from "../../../../protocol/short-address";
import type { InvariantFailure } from "./test-invariant";

/** What follows "it fails": the steps, the values after them, and the steps as code. */
export function counterexampleText(
  found: Counterexample<InvariantFailure>,
  present: Present,
  library: CodeSetting["library"],
): string {
  const { failure, accounts, hasDraw } = found;
  const { signers, point } = present;
  const { steps } = found.witness;
  const contractNames = [...found.contracts].map(([address, { name }]) => {
    const isShared = [...found.contracts.values()].filter((other) => other.name === name).length > 1;
    return [address, isShared ? `${name} ${shortAddress(address)}` : name];
  });
  const names = Object.fromEntries([
    ...contractNames,
    ...signers.map((address, index) => [address, `signer ${index}`]),
  ]) as Witness["names"];
  const witness = { ...found.witness, names };
  const nameOf = (quoted: string, address: string): string => names[address.toLowerCase()] ?? quoted;
  const shown = (values: unknown): string =>
    inspect(values, { depth: 6, breakLength: Infinity, compact: true }).replace(/'(0x\w{40})'/g, nameOf);
  const lines = [
    steps.length === 0 ? "at the start, before any call was made up." : `after ${plural(steps.length, "call")}:`,
    ...stepTexts(witness, point.start.time).map((text, index) => `  ${index + 1}. ${text}`),
    ...("values" in failure ? [`The values are then ${shown(failure.values)}`] : []),
    ...(failure.before === undefined ? [] : [`Before the last call they were ${shown(failure.before)}`]),
    `The accounts are ${accounts.map((address) => names[address] ?? getAddress(address)).join(", ")}.`,
    ...(failure.note ? [failure.note.trim()] : []),
  ];
  if (steps.length === 0) return lines.join("\n");

  const contracts = withArtifacts(found.contracts, present.branches.sources);
  return [
    ...lines,
    `To make these calls, paste this before the assertion${hasDraw ? ". Their random draws may come out otherwise" : ""}:`,
    "  {",
    ...witnessCode(witness, point.start.time, { library, signers, contracts }).map((line) => `    ${line}`),
    "  }",
  ].join("\n");
}
