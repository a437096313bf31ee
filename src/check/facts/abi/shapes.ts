import {
  arrayOf,
  externalTypeOf,
  handleTypeOf,
  inputTypeOf,
  isProof,
  type Parameter,
} from "../../../client/abi/parameters";
import type { FheTypes } from "../../../protocol/fhe-types";
import { MAX_WORD } from "../../../replay/evm/arithmetic";

/** A parameter, with what making a value for it needs to know. */
export interface Shape {
  name: string;
  type: string;
  internalType: string;
  /** An `input` is an `InEuint32` or an `externalEuint32`, and a `proof` the bytes that vouch for the latter. */
  kind: "word" | "bytes" | "input" | "proof" | "list" | "struct";
  /** Of an input or a handle. */
  encrypted?: FheTypes;
  /** The same for a proof and its inputs. */
  batch?: object;
  /** The fields of a struct, or the one element of a list. */
  parts: Shape[];
  /** Of a list whose length is fixed. */
  length?: number;
  isDynamic: boolean;
  /** The bits that a word of this type may have set. */
  mask: bigint;
}

export function shapeOf(parameter: Parameter): Shape {
  const { name = "", type, internalType = "", batch } = parameter;
  const base = { name, type, internalType, batch, parts: [], mask: 0n };
  const array = arrayOf(parameter);
  const input = inputTypeOf(parameter) ?? externalTypeOf(parameter);
  if (array !== undefined) {
    const { length } = array;
    const element = shapeOf(array.element);
    return { ...base, kind: "list", parts: [element], length, isDynamic: length === undefined || element.isDynamic };
  }
  if (input !== undefined) return { ...base, kind: "input", encrypted: input, isDynamic: type === "tuple" };
  if (parameter.components !== undefined) {
    const parts = parameter.components.map(shapeOf);
    return { ...base, kind: "struct", parts, isDynamic: parts.some(({ isDynamic }) => isDynamic) };
  }
  if (type === "bytes" || type === "string")
    return { ...base, kind: isProof(parameter) ? "proof" : "bytes", isDynamic: true };
  return { ...base, kind: "word", encrypted: handleTypeOf(parameter), isDynamic: false, mask: maskOf(type) };
}

export function fits({ type, mask }: Shape, word: bigint): boolean {
  if (word < 0n || word > MAX_WORD) return false;
  return (word & mask) === word || (type.startsWith("int") && (word | mask) === MAX_WORD);
}

function maskOf(type: string): bigint {
  const [, kind, size] = /^([a-z]+)(\d*)$/.exec(type)!;
  if (kind === "bytes" || kind === "function") return MAX_WORD ^ (MAX_WORD >> BigInt(8 * Number(size || 24)));
  const bits = kind === "bool" ? 1 : kind === "address" ? 160 : Number(size) - Number(kind === "int");
  return (1n << BigInt(bits)) - 1n;
}
