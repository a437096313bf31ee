import { AbiCoder, type BytesLike, Interface, type JsonFragmentType, ParamType } from "ethers";
import type { CompiledContract } from "./compiled-code";
import type { Call } from "./function-name";

/** A parameter as the compiler's JSON has it, or as ethers does. */
type Parameter = JsonFragmentType | ParamType;

/** A value as the EVM has it: a word, the hex of `bytes` or a string without `0x`, or the parts of a struct or an array. */
export type Decoded = bigint | string | Decoded[];

/** A value with no parts among a call's arguments or results, or an event's, with the name that the ABI has for it. */
export interface NamedLeaf {
  /** `to`, `order.maker`, `recipients[i]` */
  name: string;
  type: string;
  value: bigint | string;
}

const interfaces = new WeakMap<CompiledContract, Interface>();
const inputs = new WeakMap<CompiledContract, Map<string, readonly ParamType[]>>();
const rawTypes = new WeakMap<Parameter, ParamType>();
/** The last decoding of each transaction, which is asked for again for each reader of each value. */
const decodings = new WeakMap<object, { parameters: readonly Parameter[]; decoded?: Decoded[] }>();

export function abiOf(contract: CompiledContract): Interface {
  // A library's ABI may name types that exist only in storage.
  if (!interfaces.has(contract)) interfaces.set(contract, new Interface(contract.isLibrary ? [] : contract.abi));
  return interfaces.get(contract)!;
}

/** @param selector Without `0x`. Ethers would go through all functions each time. */
export function parametersOf(contract: CompiledContract, selector: string): readonly ParamType[] {
  const known = inputs.get(contract) ?? inputs.set(contract, new Map()).get(contract)!;
  if (!known.has(selector)) known.set(selector, abiOf(contract).getFunction(`0x${selector}`)?.inputs ?? []);
  return known.get(selector)!;
}

/** Nothing where the data does not fit the types. */
export function decode(parameters: readonly Parameter[], data: BytesLike): Decoded[] | undefined {
  const plain = (value: unknown): Decoded =>
    Array.isArray(value) ? Array.from(value, plain) : typeof value === "string" ? value.slice(2) : (value as bigint);
  try {
    return plain(AbiCoder.defaultAbiCoder().decode(parameters.map(rawTypeOf), data, true)) as Decoded[];
  } catch {
    return undefined;
  }
}

/** @param start Where the arguments begin, in bytes. */
export function decodeArguments(parameters: readonly Parameter[], call: Call, start: number): Decoded[] | undefined {
  if (decodings.get(call)?.parameters !== parameters)
    decodings.set(call, { parameters, decoded: decode(parameters, `0x${call.input.slice(2 + 2 * start)}`) });
  return decodings.get(call)!.decoded;
}

export function namedLeaves(parameters: readonly ParamType[], decoded: Decoded[] = [], prefix = ""): NamedLeaf[] {
  const leavesOf = (type: ParamType, value: Decoded, name: string): NamedLeaf[] => {
    if (!Array.isArray(value)) return [{ name, type: type.type, value }];
    if (type.isTuple()) return namedLeaves(type.components, value, name && `${name}.`);
    return value.flatMap((item) => leavesOf(type.arrayChildren!, item, `${name}[i]`));
  };
  return decoded.flatMap((value, index) =>
    leavesOf(
      parameters[index],
      value,
      prefix + (parameters[index].name || (parameters.length > 1 ? `#${index + 1}` : "")),
    ),
  );
}

/** With a `uint256` for each word and `bytes` for a string, so that nothing is masked, checksummed or refused. */
function rawTypeOf(parameter: Parameter): ParamType {
  const raw = (each: Parameter): string => {
    const [, base, brackets] = /^([^[]*)(.*)$/.exec(each.type!)!;
    if (each instanceof ParamType && each.isArray()) return raw(each.arrayChildren) + /\[\d*\]$/.exec(brackets)![0];
    if (each.components) return `(${(each.components as Parameter[]).map(raw).join()})${brackets}`;
    return (base === "bytes" || base === "string" ? "bytes" : "uint256") + brackets;
  };
  if (!rawTypes.has(parameter)) rawTypes.set(parameter, ParamType.from(raw(parameter)));
  return rawTypes.get(parameter)!;
}
