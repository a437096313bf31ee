import {
  arrayOf,
  externalTypeOf,
  type FunctionAbi,
  handleTypeOf,
  inputTypeOf,
  type Parameter,
} from "../../../client/abi/parameters";
import { markProofs } from "../../../client/abi/proofs";
import { FheTypes, typeNamed } from "../../../protocol/fhe-types";
import { MAX_WORD } from "../../../replay/evm/arithmetic";
import type { InputUse } from "../../../sources/syntax/call-graph";

/** A parameter, with what making a value for it needs to know. */
export interface Shape {
  name: string;
  type: string;
  internalType: string;
  /**
   * An `input` is an `InEuint32`, the same encoded as `bytes`, or a handle such as an `externalEuint32`. A `proof` is the
   * bytes that vouch for such handles.
   */
  kind: "word" | "bytes" | "input" | "proof" | "list" | "struct";
  /** Of an input or a handle. */
  encrypted?: FheTypes;
  /** The same for a proof and its inputs. */
  batch?: unknown;
  /** Whether an input is signed as cofhe-contracts 0.2 wants it: in a batch, and for one contract. */
  isBatched?: boolean;
  /** The fields of a struct, or the one element of a list. */
  parts: Shape[];
  /** Of a list whose length is fixed. */
  length?: number;
  isDynamic: boolean;
  /** The bits that a word of this type may have set. */
  mask: bigint;
}

/** @param uses What the source does with the parameters. Where it does not tell, the ABI's types and names decide. */
export function shapesOf(inputs: readonly Parameter[], uses: InputUse[] = []): Shape[] {
  const isTold = uses.some(({ proof }) => proof !== undefined && hasParameter(inputs, proof));
  const shapeOf = (parameter: Parameter): Shape => {
    const { name = "", type, internalType = "" } = parameter;
    const base = { name, type, internalType, parts: [], mask: 0n };
    const array = arrayOf(parameter);
    if (array !== undefined) {
      const { length } = array;
      const element = shapeOf(array.element);
      return { ...base, kind: "list", parts: [element], length, isDynamic: length === undefined || element.isDynamic };
    }

    const use = uses.find((each) => each.name === name && type === (each.proof ? "bytes32" : "bytes"));
    const encrypted = inputTypeOf(parameter) ?? externalTypeOf(parameter) ?? (use && typeNamed(use.type));
    if (encrypted !== undefined) {
      const batch = isTold ? use?.proof : parameter.batch;
      const isBatched = externalTypeOf(parameter) !== undefined || use?.isBatched === true;
      return { ...base, kind: "input", encrypted, batch, isBatched, isDynamic: type !== "bytes32" };
    }
    if (parameter.components !== undefined) {
      const parts = parameter.components.map(shapeOf);
      return { ...base, kind: "struct", parts, isDynamic: parts.some(({ isDynamic }) => isDynamic) };
    }
    if (type === "bytes" || type === "string") {
      const batch = isTold ? uses.find(({ proof }) => proof === name)?.proof : parameter.batch;
      return { ...base, kind: batch === undefined ? "bytes" : "proof", batch, isDynamic: true };
    }
    return { ...base, kind: "word", encrypted: handleTypeOf(parameter), isDynamic: false, mask: maskOf(type) };
  };
  return markProofs({ inputs } as FunctionAbi).inputs.map(shapeOf);
}

function hasParameter(parameters: readonly Parameter[], wanted: string): boolean {
  return parameters.some(({ name, components = [] }) => name === wanted || hasParameter(components, wanted));
}

/** Whether it is an encrypted input of a number, or a plain unsigned number. */
export function isAmount({ kind, type, internalType, encrypted }: Shape): boolean {
  if (kind === "input") return encrypted !== FheTypes.Bool && encrypted !== FheTypes.Uint160;
  return kind === "word" && encrypted === undefined && type.startsWith("uint") && !internalType.startsWith("enum");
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
