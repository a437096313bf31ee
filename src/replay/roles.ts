import type { Transaction } from "../mocks/blocks/mined";
import { abiOf, decodeArguments, namedLeaves, parametersOf } from "../sources/abi";
import type { CompiledContract } from "../sources/compiled-code";
import { selectorIn } from "../sources/function-name";
import type { ProjectSources } from "../sources/project-sources";
import { toAddress } from "./evm/machine";
import { MarkedBytes } from "./evm/marked-bytes";
import { slotKey, type State } from "./evm/state";

// The names that a contract's source has for an account. `contracts` are those whose code runs at its address.

export function argumentsHolding(
  account: string,
  call: Transaction,
  contracts: CompiledContract[],
  sources: ProjectSources,
): string[] {
  const created = call.to ? undefined : sources.recognise(call.input, "creation");
  const called = call.to ? contracts.find(({ signatures }) => signatures.has(selectorIn(call))) : undefined;
  if (!created && !called) return [];
  const inputs = created ? abiOf(created.contract).deploy.inputs : parametersOf(called!, selectorIn(call));
  return namedLeaves(inputs, decodeArguments(inputs, call, created?.size ?? 4))
    .filter(({ type, value }) => type === "address" && value === BigInt(account))
    .map(({ name }) => name || "#1");
}

export async function variableHolding(
  account: string,
  address: string,
  contracts: CompiledContract[],
  state: State,
  sources: ProjectSources,
): Promise<string | undefined> {
  const code = await state.code(address);
  const immutables = sources.recognise(code)?.immutables ?? [];
  for (const { id, name, slot, offset } of contracts.flatMap(({ storage }) => storage.addressVariables)) {
    const inCode = immutables.find(({ variable }) => variable === id)?.offset;
    if (slot === undefined && inCode === undefined) continue;
    const word =
      slot === undefined ? MarkedBytes.fromHex(code).word(inCode!) : await state.load(slotKey(address, slot));
    if (toAddress(word >> BigInt(8 * offset)) === account.toLowerCase()) return name;
  }
  return undefined;
}
