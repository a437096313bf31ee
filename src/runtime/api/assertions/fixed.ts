import { indexOf } from "../../../mocks/events/chain-index";
import type { Past } from "../../../replay/past";
import { getPlaintext } from "../../../mocks/reading/plaintexts";
import type { Provider } from "../../../mocks/rpc";
import { CofheError } from "../../../protocol/cofhe-error";
import { abbreviate, isTooSmallForHandle, readUint256 } from "../../../protocol/handle";
import { isObject } from "../../../protocol/records";
import { show } from "../../../protocol/text";
import { addressOf } from "./account";

export interface Fixed {
  accounts: string[];
  hashes: bigint[];
}

export async function readFixed(option: unknown): Promise<Fixed> {
  if (!Array.isArray(option)) refuse(`is ${show(option)}, and must be an array of inputs and accounts`);
  const fixed: Fixed = { accounts: [], hashes: [] };
  for (const item of await Promise.all(option)) {
    const account = await addressOf(item);
    if (account === undefined) fixed.hashes.push(hashOf(item));
    else fixed.accounts.push(account);
  }
  return fixed;
}

/** The handles in this history that are fixed. */
export async function fixedAmong(
  provider: Provider,
  values: Past["values"],
  { accounts, hashes }: Fixed,
): Promise<Set<bigint>> {
  const free = [...values.values()].filter(({ isFree }) => isFree);
  const staying = free.filter(({ senders }) => senders.some((sender) => accounts.includes(sender)));
  for (const hash of hashes) {
    const named = free.filter(({ handle }) => isHandleOf(hash, handle));
    if (named.length === 0) await requireInput(provider, hash);
    staying.push(...named);
  }
  return new Set(staying.map(({ handle }) => handle));
}

/** Verifying an input may rewrite its last two bytes. */
function isHandleOf(hash: bigint, handle: bigint): boolean {
  return handle >> 16n === hash >> 16n;
}

function hashOf(item: unknown): bigint {
  const hash = readUint256(isObject(item) && "ctHash" in item ? item.ctHash : item);
  if (hash === undefined || isTooSmallForHandle(hash)) refuse(`has ${show(item)}, which is no input or account`);
  return hash;
}

/** One that has no part in this history is fine, so that a test can keep one list. */
async function requireInput(provider: Provider, hash: bigint): Promise<void> {
  const name = (await indexOf(provider)).makingsOf(hash)[0]?.name ?? "input";
  if (name !== "input" && name !== "random")
    refuse(`has ${abbreviate(hash)}, which a contract computed. List the inputs behind it, or their senders`);
  await getPlaintext(provider, hash);
}

function refuse(detail: string): never {
  throw new CofheError("InvalidArguments", `the option fixed ${detail}.`);
}
