// What a wrapped contract does around a call, whichever library makes it.
import type { BaseContract, Signer } from "ethers";
import type { EncryptedInput } from "../protocol/encryptable";
import type { SignedPermit } from "../protocol/permission";
import { decodePlaintext, type Plaintext } from "../protocol/plaintext";
import { gatherInputs, placeInputs } from "./abi/arguments";
import type { ContractAbi } from "./abi/functions";
import type { FunctionAbi } from "./abi/parameters";
import { mapFields, permitKindOf } from "./abi/parameters";
import { withoutProofs } from "./abi/proofs";
import { replaceHandles } from "./abi/results";
import type { EncryptedOutput } from "./abi/types";
import { PERMISSION_PLACEHOLDER } from "./encryptable-tree";
import type { CheckedItem } from "./inputs";

/** Finds the compiler's ABI, with `internalType`, for an ethers contract. */
export type AbiFinder = (contract: BaseContract) => Promise<ContractAbi>;

export interface Account {
  signer: Signer;
  findAbi?: AbiFinder;
  createInputs(items: CheckedItem[]): Promise<EncryptedInput[]>;
  createBatch(contract: string, items: CheckedItem[]): Promise<string[]>;
  permission(wantsAcp: boolean): Promise<SignedPermit>;
  /** Waits until a transaction is mined, unless the chain mines only when told to. */
  settle(hash: string): Promise<void>;
  unseal(handle: bigint): Promise<Plaintext>;
}

export async function encryptArguments(
  fn: FunctionAbi,
  args: unknown[],
  contract: string,
  account: Account,
): Promise<unknown[]> {
  const { structs, batches } = gatherInputs(fn, args);
  const withPermits = (replace: (kind: string) => unknown): unknown[] =>
    mapFields(withoutProofs(fn.inputs), args, fn.name, (parameter) => {
      const kind = permitKindOf(parameter);
      return kind && ((value) => (value === PERMISSION_PLACEHOLDER ? replace(kind) : value));
    }) as unknown[];

  const permits = new Map<string, SignedPermit | undefined>();
  withPermits((kind) => permits.set(kind, undefined));
  for (const kind of permits.keys()) permits.set(kind, await account.permission(kind === "ACP"));
  return placeInputs(
    fn,
    withPermits((kind) => permits.get(kind)),
    await account.createInputs(structs),
    await Promise.all(batches.map((items) => account.createBatch(contract, items))),
  );
}

export async function unsealResult(fn: FunctionAbi, result: unknown, account: Account): Promise<unknown> {
  const outputs: EncryptedOutput[] = [];
  replaceHandles(fn, result, (output) => outputs.push(output));
  const values = await Promise.all(
    outputs.map(({ ctHash, utype }) =>
      BigInt(ctHash) === 0n ? decodePlaintext(utype, 0n) : account.unseal(BigInt(ctHash)),
    ),
  );
  return replaceHandles(fn, result, () => values.shift());
}
