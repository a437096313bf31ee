import { isHexString } from "ethers";
import { signatureOf } from "../../protocol/abi-signature";
import { CofheError } from "../../protocol/cofhe-error";
import type { EncryptableItem, EncryptedInput } from "../../protocol/encryptable";
import { type FheTypes, isFheType, typeName } from "../../protocol/fhe-types";
import { readAddress } from "../../protocol/plaintext";
import { isObject } from "../../protocol/records";
import { show } from "../../protocol/text";
import { isEncryptable } from "../encryptable-tree";
import { type CheckedItem, itemChecker } from "../inputs";
import { INPUT_STRUCT, unmarkedAdvice } from "../plain-inputs";
import { chooseOverload, type ContractAbi, functionsNamed, isEncryptedInput, requireInternalTypes } from "./functions";
import { externalTypeOf, type FunctionAbi, inputTypeOf, isProof, mapFields } from "./parameters";
import { leadingProofIn } from "./proofs";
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
  const items: EncryptableItem[] = [];
  gatherInputs(overloadFor(abi, fn, args), args, (item) => items.push(item));
  return items;
}

/**
 * The arguments, with `encrypted` in the places of the values that `extractEncryptableValues` gave. For `externalE…`
 * parameters that is `[...handles, proof]`, or with several proofs one such run after another.
 */
export function insertEncryptedValues<const Abi extends ContractAbi, Key extends FunctionKey<Abi>>(
  abi: Abi,
  fn: Key,
  args: CofheInputArgsPreTransform<Abi, Key>,
  encrypted: ReadonlyArray<Pick<EncryptedInput, "ctHash" | "utype"> | string>,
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
  const next = (check: (value: unknown) => void): unknown => {
    if (count++ < encrypted.length) check(encrypted[count - 1]);
    return encrypted[count - 1];
  };
  const result = replacePlainInputs(overloadFor(abi, fn, args), args, {
    input: ({ utype }, path, batch) =>
      next((value) => (batch ? requireHex(value, path, "a handle of 32 bytes", 32) : requireType(value, utype, path))),
    proof: (_, path) => next((value) => requireHex(value, path, "a proof of 65 bytes", 65)),
  });
  if (count !== encrypted.length) {
    throw new CofheError(
      "InvalidArguments",
      `${fn} has ${count} values to encrypt here, and got ${encrypted.length} inputs.`,
    );
  }
  return result;
}

export interface InputReplacers {
  /** `batch` is set for an `externalE…` place, and is the same for all that one proof covers. */
  input(item: EncryptableItem, path: string, batch?: object): unknown;
  proof(batch: object, path: string): unknown;
}

/**
 * Copies the arguments of a function from `chooseOverload`, replacing each plain value in an input's place and adding
 * each proof. `InE…` inputs that are encrypted already stay.
 */
export function replacePlainInputs(fn: FunctionAbi, args: unknown, replace: InputReplacers): unknown[] {
  const at = leadingProofIn(fn);
  if (at !== -1 && isProof(fn.inputs[at])) {
    // A proof is made after its inputs.
    const inputs = [...fn.inputs.filter((_, index) => index !== at), fn.inputs[at]];
    const replaced = [...replacePlainInputs({ ...fn, inputs }, args, replace)];
    return [...replaced.slice(0, at), replaced.at(-1), ...replaced.slice(at, -1)];
  }

  // A parameter inside an array of structs begins a new batch with each struct.
  const open = new Map<object, object>();
  const batchOf = (mark: object): object => open.get(mark) ?? open.set(mark, {}).get(mark)!;

  return mapFields(fn.inputs, args, fn.name, (parameter) => {
    const { batch: mark } = parameter;
    if (isProof(parameter)) {
      return (_, path) => {
        const batch = batchOf(mark!);
        open.delete(mark!);
        return replace.proof(batch, path);
      };
    }
    const utype = inputTypeOf(parameter) ?? externalTypeOf(parameter);
    if (utype === undefined) return undefined;
    if (mark === undefined && inputTypeOf(parameter) === undefined) return requireOwnHandle;
    return (value, path) => {
      if (isEncryptedInput(value) || isEncryptable(value)) requireType(value, utype, path);
      if (isEncryptedInput(value) && mark === undefined) return value;
      const data = (isObject(value) ? (readAddress(value) ?? value) : value) as EncryptableItem["data"];
      return replace.input(
        isEncryptable(value) ? value : { data, securityZone: 0, utype },
        path,
        mark && batchOf(mark),
      );
    };
  }) as unknown[];
}

/** What a call's arguments have to encrypt, checked: the items of `InE…` places, and those under each proof. */
export interface GatheredInputs {
  structs: CheckedItem[];
  batches: CheckedItem[][];
}

export function gatherInputs(fn: FunctionAbi, args: unknown, onItem?: (item: EncryptableItem) => void): GatheredInputs {
  const groups = new Map<object | undefined, { check: ReturnType<typeof itemChecker>; items: CheckedItem[] }>();
  const groupOf = (batch?: object) =>
    groups.get(batch) ?? groups.set(batch, { check: itemChecker(), items: [] }).get(batch)!;
  const { items: structs } = groupOf();
  replacePlainInputs(fn, args, {
    input: (item, path, batch) => (groupOf(batch).items.push(groupOf(batch).check(item, path)), onItem?.(item)),
    proof: groupOf,
  });
  return { structs, batches: [...groups.values()].slice(1).map(({ items }) => items) };
}

/** The arguments with what was made of `gatherInputs`' result, in the same order. */
export function placeInputs(fn: FunctionAbi, args: unknown, structs: unknown[], batches: unknown[][]): unknown[] {
  const runs = new Map<object | undefined, unknown[]>([[undefined, [...structs]]]);
  const next = (batch?: object): unknown =>
    (runs.get(batch) ?? runs.set(batch, [...batches[runs.size - 1]]).get(batch)!).shift();
  return replacePlainInputs(fn, args, { input: (_item, _path, batch) => next(batch), proof: next });
}

function requireOwnHandle(value: unknown, path: string): unknown {
  if (isHexString(value, 32)) return value;
  throw new CofheError(
    "InvalidValue",
    `${path} is ${show(value)}, and no bytes parameter follows it to carry a proof. ` +
      "Make its handle and proof with encryptFor(contract, items), and pass both yourself.",
  );
}

function requireHex(value: unknown, path: string, expected: string, size: number): void {
  if (isHexString(value, size)) return;
  throw new CofheError("InvalidValue", `${path} takes ${expected} from encryptFor, and got ${show(value)}.`);
}

function overloadFor(abi: ContractAbi, key: string, args: unknown): FunctionAbi {
  if (!Array.isArray(args))
    throw new CofheError("InvalidArguments", `the arguments are ${show(args)}, and must be an array.`);
  const fn = chooseOverload(functionsNamed(abi, key), () => args);
  // Where it has the shape of an input struct, an ABI that cannot mark it would make the call a silent no-op.
  if (signatureOf(fn).includes(INPUT_STRUCT)) requireInternalTypes(abi);
  return fn;
}

function requireType(item: unknown, expected: FheTypes, path: string): void {
  const type = isObject(item) ? Number(item.utype) : undefined;
  if (type === expected) return;
  const found = isFheType(type) ? typeName(type) : show(item);
  const advice = isObject(item) ? "" : ` ${unmarkedAdvice(item)}`;
  throw new CofheError("InvalidValue", `${path} takes ${typeName(expected)}, and got ${found}.${advice}`);
}
