import { AbiCoder, type BytesLike, Interface, type ParamType, type Result } from "ethers";
import type { CompiledContract } from "./compiled-code";

/** A word among a call's arguments or results, or an event's, with the name that the ABI has for it. */
export interface NamedWord {
  /** `to`, `order.maker`, `recipients[i]` */
  name: string;
  type: string;
  word: bigint;
}

const interfaces = new WeakMap<CompiledContract, Interface>();

export function abiOf(contract: CompiledContract): Interface {
  // A library's ABI may name types that exist only in storage.
  if (!interfaces.has(contract)) interfaces.set(contract, new Interface(contract.isLibrary ? [] : contract.abi));
  return interfaces.get(contract)!;
}

/** Empty where the data does not fit the types. */
export function decodeWords(types: readonly ParamType[], data: BytesLike): NamedWord[] {
  try {
    return wordsIn(types, AbiCoder.defaultAbiCoder().decode(types, data, true));
  } catch {
    return [];
  }
}

function wordsIn(types: readonly ParamType[], values: Result, prefix = ""): NamedWord[] {
  const wordsOf = (type: ParamType, value: unknown, name: string): NamedWord[] => {
    if (type.isTuple()) return wordsIn(type.components, value as Result, name && `${name}.`);
    if (type.isArray())
      return [...(value as Result)].flatMap((item) => wordsOf(type.arrayChildren, item, `${name}[i]`));
    return /^(address|bytes32|uint256)$/.test(type.type)
      ? [{ name, type: type.type, word: BigInt(value as string) }]
      : [];
  };
  return types.flatMap((type, index) =>
    wordsOf(type, values[index], prefix + (type.name || (types.length > 1 ? `#${index + 1}` : ""))),
  );
}
