import { digits } from "../../replay/evm/hashing";
import type { ReadSlot, WrittenSlot } from "../../replay/recording/recording";
import type { SlotPath } from "../../sources/storage/slot-path";
import type { Facts } from "./facts";

/** Why a stored value is an account's. */
export interface Ownership {
  account: string;
  /** By `slotKey`: the slot that names the account, if its keys do not. It may come to name another. */
  namedIn?: string;
  /** Set if the value is in no record, and it is the whole contract that names the account. */
  isOfContract?: boolean;
}

/**
 * Whether a slot is filed under an account, or under a hash of it, or is in a record that names it. A plain variable is
 * the account's if the contract names that account and the account is calling, as in a contract that each user has.
 */
export function ownershipOf(slot: WrittenSlot, account: string, facts: Facts): Ownership | undefined {
  const { paths, reads, slots } = facts.recording;
  const path = paths.of(slot);
  if (path.keys.some((key) => key === BigInt(account) || paths.isHashOf(key, account))) return { account };

  const record = recordOf(path);
  const isOfContract = record === "";
  if (path.accounts.length > 0 || (isOfContract && account !== facts.transaction.from.toLowerCase())) return undefined;
  const namesIt = (other: ReadSlot): boolean =>
    other.address === slot.address && names(other.word, account) && recordOf(paths.of(other)) === record;
  const [namedIn] = [...new Map<string, ReadSlot>([...reads, ...slots])].find(([, other]) => namesIt(other)) ?? [];
  const isInCode = isOfContract && facts.recorder.machine.state.peekCode(slot.address)?.includes(account.slice(2));
  return namedIn !== undefined || isInCode ? { account, namedIn, isOfContract } : undefined;
}

export function names(word: bigint, account: string): boolean {
  return digits(word).includes(account.slice(2));
}

/** The keys and indexes, which are the same for the members of a struct, and for mappings that share an id. */
export function recordOf({ steps }: SlotPath): string {
  return steps.flatMap((step) => (step.kind === "key" ? step.key : step.kind === "index" ? step.index : [])).join();
}
