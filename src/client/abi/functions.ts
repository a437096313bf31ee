import { isHexString } from "ethers";
import { signatureOf } from "../../protocol/abi-signature";
import { CofheError } from "../../protocol/cofhe-error";
import { FheTypes } from "../../protocol/fhe-types";
import { isTooSmallForHandle, readUint256 } from "../../protocol/handle";
import { readAddress } from "../../protocol/plaintext";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { isEncryptable } from "../encryptable-tree";
import {
  arrayOf,
  externalTypeOf,
  type FunctionAbi,
  handleTypeOf,
  inputTypeOf,
  isProof,
  type Parameter,
  permitKindOf,
  proofGiven,
} from "./parameters";
import { leadingProofIn, markProofs, withoutProofs } from "./proofs";

/** A JSON ABI as the compiler writes it, with `internalType`. */
export type ContractAbi = readonly { readonly type: string; readonly name?: string }[];

export function functionsIn(abi: ContractAbi): FunctionAbi[] {
  if (!Array.isArray(abi)) throw new CofheError("InvalidArguments", `the ABI is ${show(abi)}, and must be an array.`);
  return abi.filter((item): item is FunctionAbi => item.type === "function");
}

export function hasInternalTypes(abi: ContractAbi): boolean {
  const parameters = functionsIn(abi).flatMap(({ inputs, outputs = [] }) => [...inputs, ...outputs]);
  return parameters.some(({ internalType }) => internalType !== undefined);
}

export function requireInternalTypes(abi: ContractAbi): void {
  if (hasInternalTypes(abi)) return;
  throw new CofheError(
    "AbiMissing",
    "this ABI has no internalType, which is what marks encrypted values. Pass the compiler's JSON ABI, not one from ethers.",
  );
}

/** The overloads of a name, or the one function with a full signature. */
export function functionsNamed(abi: ContractAbi, key: string): FunctionAbi[] {
  const wanted = String(key).replace(/\s/g, "");
  const found = functionsIn(abi).filter((fn) => (wanted.includes("(") ? signatureOf(fn) : fn.name) === wanted);
  if (found.length === 0) throw new CofheError("InvalidArguments", `the ABI has no function ${show(key)}.`);
  return found;
}

/**
 * The overload that these arguments are for, with its proofs marked. `argumentsFor` leaves out what a call takes beyond
 * that many.
 */
export function chooseOverload(given: FunctionAbi[], argumentsFor: (count: number) => readonly unknown[]): FunctionAbi {
  const overloads = given.map(markProofs);
  const inputsOf = (fn: FunctionAbi): Parameter[] => withoutProofs(fn.inputs);
  const takesCount = (count: number): boolean => argumentsFor(count).length === count;
  const byCount = overloads.filter((fn) => takesCount(inputsOf(fn).length));
  if (byCount.length === 0) {
    const withProof = overloads.find(({ inputs }) => takesCount(inputs.length));
    // A caller may bring a proof that comes first, together with its handles.
    if (withProof !== undefined && leadingProofIn(withProof) !== -1) return given[overloads.indexOf(withProof)];
    if (withProof !== undefined)
      throw proofGiven(`${withProof.name}.${withProof.inputs.find(isProof)!.name || "bytes"}`);
    const takes = overloads.map(inputsOf).map((inputs) => `${inputs.length} (${inputs.map(describe).join(", ")})`);
    const got = argumentsFor(inputsOf(overloads[0]).length).length;
    throw new CofheError(
      "InvalidArguments",
      `wrong count of arguments: ${overloads[0].name} takes ${takes.join(" or ")}, and got ${got}.`,
    );
  }
  if (byCount.length === 1) return byCount[0];
  const fitting = byCount.filter((fn) => {
    const inputs = inputsOf(fn);
    return inputs.every((input, index) => fits(input, argumentsFor(inputs.length)[index]));
  });
  if (fitting.length === 1) return fitting[0];
  throw ambiguous(fitting.length === 0 ? byCount : fitting, fitting.length === 0 ? "none" : "more than one");
}

export function ambiguous(overloads: FunctionAbi[], howMany: string): CofheError {
  const signatures = overloads.map((fn) => `"${signatureOf(fn)}"`).join(", ");
  return new CofheError(
    "InvalidArguments",
    `${howMany} of the overloads of ${overloads[0].name} fits. Name one by its signature: ${signatures}.`,
  );
}

export function isEncryptedInput(value: unknown): boolean {
  return isObject(value) && "ctHash" in value && "signature" in value;
}

function describe({ name, type, internalType }: Parameter): string {
  return `${internalType?.replace(/^struct /, "") ?? type} ${name ?? ""}`.trim();
}

/** Whether a value is of the parameter's kind. Ranges are checked later, where the error can be exact. */
function fits(parameter: Parameter, value: unknown): boolean {
  const isAddress = readAddress(value) !== undefined;
  const isNumber =
    typeof value === "bigint" || typeof value === "number" || (!isAddress && readUint256(value) !== undefined);
  const isHandle = !isTooSmallForHandle(readUint256(value) ?? 0n) || isHexString(value, 32);

  const encrypted = inputTypeOf(parameter) ?? (parameter.batch && externalTypeOf(parameter));
  if (encrypted !== undefined) {
    if (isEncryptable(value) || isEncryptedInput(value)) return true;
    if (encrypted === FheTypes.Bool) return typeof value === "boolean";
    return encrypted === FheTypes.Uint160 ? isAddress : isNumber && !isHandle;
  }
  if (handleTypeOf(parameter) !== undefined) return isHandle;
  if (permitKindOf(parameter) !== undefined && value === "permission") return true;

  const array = arrayOf(parameter);
  if (array !== undefined) {
    const hasLength = Array.isArray(value) && (array.length ?? value.length) === value.length;
    return hasLength && value.every((element) => fits(array.element, element));
  }
  if (parameter.components !== undefined) {
    const fieldOf = (name: string | undefined, index: number): unknown =>
      (value as Record<string, unknown>)[Array.isArray(value) || !name ? index : name];
    return isObject(value) && parameter.components.every((field, index) => fits(field, fieldOf(field.name, index)));
  }
  if (parameter.type === "address") return isAddress;
  if (parameter.type === "bool") return typeof value === "boolean";
  if (parameter.type === "string") return typeof value === "string";
  return parameter.type.startsWith("bytes") ? isHexString(value) || value instanceof Uint8Array : isNumber;
}
