import { CofheError } from "../../protocol/cofhe-error";
import type { EncryptableItem, EncryptedInput } from "../../protocol/encryptable";
import { type FheTypes, isFheType, typeName } from "../../protocol/fhe-types";
import { readAddress } from "../../protocol/plaintext";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { isEncryptable } from "../encryptable-tree";
import { itemChecker } from "../inputs";
import {
  chooseOverload,
  type ContractAbi,
  type FunctionAbi,
  functionsNamed,
  isEncryptedInput,
  requireInternalTypes,
  signatureOf,
} from "./functions";
import { inputTypeOf, mapFields } from "./parameters";
import type { CofheInputArgs, CofheInputArgsPreTransform, FunctionKey } from "./types";

/**
 * The values among a call's arguments that are to be encrypted, depth first.
 *
 * @example
 * const inputs = await client.encrypt(extractEncryptableValues(abi, "transfer", [to, 5n]));
 * await token.transfer(...insertEncryptedValues(abi, "transfer", [to, 5n], inputs));
 */
export function extractEncryptableValues<const Abi extends ContractAbi, Key extends FunctionKey<Abi>>(
  abi: Abi,
  fn: Key,
  args: CofheInputArgsPreTransform<Abi, Key>,
): EncryptableItem[];
export function extractEncryptableValues(abi: ContractAbi, fn: string, args: unknown): EncryptableItem[] {
  const check = itemChecker();
  const items: EncryptableItem[] = [];
  replacePlainInputs(overloadFor(abi, fn, args), args, (item, path) => {
    check(item, path);
    items.push(item);
  });
  return items;
}

/** The arguments, with `encrypted` in the places of the values that `extractEncryptableValues` gave. */
export function insertEncryptedValues<const Abi extends ContractAbi, Key extends FunctionKey<Abi>>(
  abi: Abi,
  fn: Key,
  args: CofheInputArgsPreTransform<Abi, Key>,
  encrypted: readonly Pick<EncryptedInput, "ctHash" | "utype">[],
): CofheInputArgs<Abi, Key>;
export function insertEncryptedValues(
  abi: ContractAbi,
  fn: string,
  args: unknown,
  encrypted: readonly unknown[],
): unknown {
  if (!Array.isArray(encrypted))
    throw new CofheError("InvalidArguments", `the encrypted values are ${show(encrypted)}, and must be an array.`);
  let count = 0;
  const result = replacePlainInputs(overloadFor(abi, fn, args), args, ({ utype }, path) => {
    const input = encrypted[count++];
    if (count <= encrypted.length) requireType(input, utype, path);
    return input;
  });
  if (count !== encrypted.length) {
    throw new CofheError(
      "InvalidArguments",
      `${fn} has ${count} values to encrypt here, and got ${encrypted.length} inputs.`,
    );
  }
  return result;
}

/** Copies the arguments, replacing each plain value in an `InE…` place. Inputs that are encrypted already stay. */
export function replacePlainInputs(
  fn: FunctionAbi,
  args: unknown,
  replace: (item: EncryptableItem, path: string) => unknown,
): unknown[] {
  return mapFields(fn.inputs, args, fn.name, (parameter) => {
    const utype = inputTypeOf(parameter);
    if (utype === undefined) return undefined;
    return (value, path) => {
      if (isEncryptedInput(value) || isEncryptable(value)) requireType(value, utype, path);
      if (isEncryptedInput(value)) return value;
      const data = (isObject(value) ? (readAddress(value) ?? value) : value) as EncryptableItem["data"];
      return replace(isEncryptable(value) ? value : { data, securityZone: 0, utype }, path);
    };
  }) as unknown[];
}

function overloadFor(abi: ContractAbi, key: string, args: unknown): FunctionAbi {
  if (!Array.isArray(args))
    throw new CofheError("InvalidArguments", `the arguments are ${show(args)}, and must be an array.`);
  const fn = chooseOverload(functionsNamed(abi, key), () => args);
  // Where it has the shape of an input struct, an ABI that cannot mark it would make the call a silent no-op.
  if (signatureOf(fn).includes("(uint256,uint8,uint8,bytes)")) requireInternalTypes(abi);
  return fn;
}

function requireType(item: unknown, expected: FheTypes, path: string): void {
  const type = isObject(item) ? Number(item.utype) : undefined;
  if (type === expected) return;
  const found = isFheType(type) ? typeName(type) : show(item);
  throw new CofheError("InvalidValue", `${path} takes ${typeName(expected)}, and got ${found}.`);
}
