import { toWord } from "../../protocol/handle";
import type { Operation, WrittenSlot } from "../../replay/recording/recording";
import type { Facts } from "./facts";
import { listOf, roleIn } from "./roles";

/**
 * The lists of accounts that a call shows to be lists of users. A privilege is power over others' values or over the
 * contract's settings, and a user's call has neither: it brings an amount for its sender's own value or for a total, or
 * pays another from its sender's value.
 */
export function userListsIn({ transaction, recording }: Pick<Facts, "transaction" | "recording">): string[] {
  const { stores, reads, paths, operations, values } = recording;
  const sender = transaction.from.toLowerCase();
  const slots = stores.flatMap(({ slot }) => slot ?? []);
  const accountsOf = (slot: WrittenSlot): string[] => paths.of(slot).accounts;
  const falls = ({ before, word }: WrittenSlot): boolean => (values.get(word) ?? 0n) < (values.get(before) ?? 0n);
  const [own, others] = [true, false].map((isOwn) =>
    slots.filter((slot) => accountsOf(slot).length > 0 && accountsOf(slot).includes(sender) === isOwn),
  );
  const shared = slots.filter((slot) => accountsOf(slot).length === 0);
  const inputs = operations.flatMap(({ name, handle }) => (name === "input" ? handle : []));
  const isAddedTo = ({ wasRead, word }: WrittenSlot): boolean => wasRead && !inputs.includes(word);
  const isPlainAmount = ({ name, handle }: Operation): boolean =>
    name === "trivialEncrypt" &&
    values.get(handle) !== 0n &&
    transaction.input.includes(toWord(values.get(handle) ?? 0n).slice(2));
  const isUsers =
    others.length > 0
      ? own.some(falls) && !others.some(falls)
      : own.length > 0 || ((inputs.length > 0 || operations.some(isPlainAmount)) && shared.some(isAddedTo));
  // One who names itself could have named another.
  if (!isUsers || transaction.input.includes(sender.slice(2))) return [];
  return [...reads.values()].flatMap((read) => {
    const path = paths.of(read);
    return /^(flag|rank)$/.test(roleIn(read.word, path, sender) ?? "") ? listOf(read.address, path, sender) : [];
  });
}
