import type { Result } from "ethers";
import { CofheError } from "../../protocol/cofhe-error";
import { type FheTypes, typeNamed } from "../../protocol/fhe-types";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";

export interface Parameter {
  name?: string;
  type: string;
  internalType?: string;
  components?: readonly Parameter[];
  /** Set by `markProofs`: on an `externalE…` parameter and on its proof, one object for both. */
  batch?: object;
}

export interface FunctionAbi {
  type: "function";
  name: string;
  inputs: readonly Parameter[];
  outputs?: readonly Parameter[];
  stateMutability?: string;
}

/** Picks out the parameters to replace, by giving their replacer. */
export type Visitor = (parameter: Parameter) => ((value: unknown, path: string) => unknown) | undefined;

const ARRAY_SUFFIX = /\[(\d*)\]$/;

/** The encrypted type of a `struct InEuint32` parameter. */
export function inputTypeOf({ internalType = "" }: Parameter): FheTypes | undefined {
  const name = /^struct (?:\w+\.)?InE(\w+)$/.exec(internalType)?.[1];
  return name === undefined ? undefined : typeNamed(`e${name}`);
}

/** The encrypted type of an `externalEuint32` parameter. */
export function externalTypeOf({ type, internalType = "" }: Parameter): FheTypes | undefined {
  const name = /^(?:\w+\.)?externalE(\w+)$/.exec(internalType)?.[1];
  return name === undefined || type !== "bytes32" ? undefined : typeNamed(`e${name}`);
}

/** A parameter that `markProofs` has found to be a proof. Callers leave it out. */
export function isProof({ type, batch }: Parameter): boolean {
  return type === "bytes" && batch !== undefined;
}

/** The encrypted type of a `euint32` parameter, be it a `uint256` or a `bytes32`. */
export function handleTypeOf({ type, internalType = "" }: Parameter): FheTypes | undefined {
  return type === "uint256" || type === "bytes32" ? typeNamed(internalType.replace(/^\w+\./, "")) : undefined;
}

/** Which kind of permit a parameter takes, if any. */
export function permitKindOf({ internalType = "" }: Parameter): "Permission" | "ACP" | undefined {
  return /^struct (?:\w+\.)?(Permission|ACP)$/.exec(internalType)?.[1] as "Permission" | "ACP" | undefined;
}

/** The element of an array parameter and the array's fixed length, or undefined for any other. */
export function arrayOf(parameter: Parameter): { element: Parameter; length?: number } | undefined {
  const length = ARRAY_SUFFIX.exec(parameter.type)?.[1];
  if (length === undefined) return undefined;
  const [type, internalType] = [parameter.type, parameter.internalType].map((text) => text?.replace(ARRAY_SUFFIX, ""));
  return { element: { ...parameter, type: type!, internalType }, length: length === "" ? undefined : Number(length) };
}

export function holdsAny(parameter: Parameter, visitor: (parameter: Parameter) => unknown): boolean {
  if (visitor(parameter) !== undefined) return true;
  const element = arrayOf(parameter)?.element;
  return (element ? [element] : (parameter.components ?? [])).some((inner) => holdsAny(inner, visitor));
}

/** Copies a value, depth first in the ABI's order, with the visitor's replacements. Each container keeps its kind. */
export function mapValue(parameter: Parameter, value: unknown, path: string, visitor: Visitor): unknown {
  const replace = visitor(parameter);
  if (replace !== undefined) return replace(value, path);
  if (!holdsAny(parameter, visitor)) return value;

  const array = arrayOf(parameter);
  if (array === undefined) return mapFields(parameter.components!, value, path, visitor);
  if (!Array.isArray(value) || (array.length !== undefined && value.length !== array.length)) {
    throw misshapen(path, value, array.length === undefined ? "an array" : `an array of ${array.length}`);
  }
  const elements = Array.from(value, (element, index) =>
    mapValue(array.element, element, `${path}[${index}]`, visitor),
  );
  return resultClassOf(value)?.fromItems(elements) ?? elements;
}

/**
 * As `mapValue`, for a struct or a list of arguments: an array, an object or an ethers `Result`. The value lacks the
 * proofs among its fields, and the copy has them.
 */
export function mapFields(fields: readonly Parameter[], value: unknown, path: string, visitor: Visitor): unknown {
  const pathOf = ({ name }: Parameter, index: number): string => (name ? `${path}.${name}` : `${path}[${index}]`);
  if (Array.isArray(value)) {
    const expected = fields.filter((field) => !isProof(field)).length;
    if (value.length === fields.length && expected < fields.length)
      throw proofGiven(pathOf(fields.find(isProof)!, expected));
    if (value.length !== expected) throw misshapen(path, value, `${expected} values`);
    let next = 0;
    const items = fields.map((field, index) =>
      mapValue(field, isProof(field) ? undefined : value[next++], pathOf(field, index), visitor),
    );
    const names = fields.map(({ name }) => name || null);
    return resultClassOf(value)?.fromItems(items, names) ?? items;
  }
  if (!isObject(value)) throw misshapen(path, value, "a struct: an object or an array");
  const copy = { ...value };
  fields.forEach((field, index) => {
    const key = field.name || index;
    if (isProof(field) && value[key] !== undefined) throw proofGiven(pathOf(field, index));
    if (holdsAny(field, visitor)) copy[key] = mapValue(field, value[key], pathOf(field, index), visitor);
  });
  return copy;
}

/** The class of an ethers `Result`. `instanceof` would miss one from the ES module of ethers. */
export function resultClassOf(value: unknown): typeof Result | undefined {
  // A Result is a proxy that hides its own `constructor`.
  const kind = Array.isArray(value) ? (Object.getPrototypeOf(value) as object).constructor : Array;
  return "fromItems" in kind ? (kind as typeof Result) : undefined;
}

export function proofGiven(path: string): CofheError {
  return new CofheError(
    "InvalidArguments",
    `${path} is the proof of the inputs before it, and is made for you: pass plain values, and leave the proof out. ` +
      "To send what encryptFor gave, call the contract itself and not the wrapped one.",
  );
}

function misshapen(path: string, value: unknown, expected: string): CofheError {
  return new CofheError("InvalidArguments", `${path} is ${show(value)}, and must be ${expected}.`);
}
