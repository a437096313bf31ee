import { CofheError } from "../../protocol/cofhe-error";
import type { FheTypes } from "../../protocol/fhe-types";
import { readUint256 } from "../../protocol/handle";
import { show } from "../../protocol/text";
import { ambiguous, type ContractAbi, functionsNamed } from "./functions";
import { type FunctionAbi, handleTypeOf, mapFields, mapValue, resultClassOf, type Visitor } from "./parameters";
import type { CofheReturnType, EncryptedOutput, FunctionKey } from "./types";

/**
 * A call's result, from ethers or viem, with each handle as `{ ctHash, utype }`.
 *
 * @example
 * const { ctHash, utype } = transformEncryptedReturnTypes(abi, "count", await counter.count());
 */
export function transformEncryptedReturnTypes<const Abi extends ContractAbi, Key extends FunctionKey<Abi>>(
  abi: Abi,
  fn: Key,
  result: unknown,
): CofheReturnType<Abi, Key> {
  const overloads = functionsNamed(abi, fn);
  if (new Set(overloads.map(({ outputs }) => JSON.stringify(outputs))).size > 1)
    throw ambiguous(overloads, "more than one");
  return replaceHandles(overloads[0], result, (output) => output) as CofheReturnType<Abi, Key>;
}

export function replaceHandles(
  fn: FunctionAbi,
  result: unknown,
  replace: (output: EncryptedOutput) => unknown,
): unknown {
  const { outputs = [] } = fn;
  const visitor: Visitor = (parameter) => {
    const utype = handleTypeOf(parameter);
    return utype === undefined ? undefined : (value, path) => replace(toOutput(value, utype, path));
  };
  if (outputs.length === 0) return result;
  // Both libraries unwrap a single output, except in ethers' staticCallResult.
  const isUnwrapped = outputs.length === 1 && !(resultClassOf(result) && !/tuple|\[/.test(outputs[0].type));
  const path = `${fn.name} result`;
  return isUnwrapped ? mapValue(outputs[0], result, path, visitor) : mapFields(outputs, result, path, visitor);
}

function toOutput(ctHash: unknown, utype: FheTypes, path: string): EncryptedOutput {
  if (readUint256(ctHash) === undefined)
    throw new CofheError("InvalidHandle", `${path} is ${show(ctHash)}, not a handle.`);
  return { ctHash: ctHash as EncryptedOutput["ctHash"], utype };
}
