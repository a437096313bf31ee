import { slotKey } from "../../../replay/evm/state";
import { ancestorsOf, type Instance } from "../../../replay/recording/recording";
import { storeSite } from "../../facts/called-site";
import type { Facts } from "../../facts/facts";
import { type Assertion, NO_FINDING } from "../../model/assertion";
import type { Violation } from "../../model/rule";

/** A payment whose two sides are one slot, where the credit is made from the balance before the debit and replaces that. */
export function lostDebitsIn({ recording, nameOf }: Facts): Violation[] {
  const { stores, overwritten, operations, values } = recording;
  const valueOf = (handle: bigint): bigint => values.get(handle) ?? 0n;
  return stores.flatMap((store) => {
    const { handle, slot, place } = store;
    if (slot === undefined || valueOf(handle) <= valueOf(slot.before)) return [];
    const behind = ancestorsOf([handle], operations);
    const gain = valueOf(handle) - valueOf(slot.before);
    const key = slotKey(slot.address, slot.index);
    const isLost = (other: Instance & { key: string }): boolean =>
      other.key === key && !behind.has(other.handle) && valueOf(slot.before) - valueOf(other.handle) >= gain;
    if (!behind.has(slot.before) || !overwritten.some(isLost)) return [];
    const message =
      `${nameOf(place.address)} takes from a value, and then replaces it with a sum of what it held before. So it gains ${gain} ` +
      "while nothing loses. That happens when both sides of a payment are one account. Read the receiver's value after the sender's has been stored.";
    const assertions: Assertion[] = [{ kind: "covered", gains: [key], losses: [] }, NO_FINDING];
    return { ...storeSite(store, recording), handle, message, fix: "", assertions };
  });
}
