import { shortAddress } from "../../protocol/short-address";
import { ancestorsOf } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { Breach } from "../model/rule";
import type { Scene } from "../facts/facts";
import { ACCOMPLICE } from "../engines/calls/world/contracts";
import type { SlotChange } from "../engines/calls/world/tracer";
import type { Sent } from "../engines/calls/world/execution";
import type { World } from "../engines/calls/world/world";
import { anothersEntry, type Entry, isChosenIn } from "../engines/calls/world/entries";

/** A call that moved an amount from another account's entry to its sender's. */
export interface Spending {
  /** With the handle that it holds now. */
  entry: Entry;
  lowered: [from: bigint, to: bigint];
  gain: bigint;
}

/**
 * One who may choose who gains chooses itself, so only the sender's own entries count. A payee that was agreed on
 * earlier is not chosen, even if the call names it.
 * @param calls One account's calls in a row. The last is the one that spends.
 */
export function spendingsIn(calls: Sent[], world: World): Spending[] {
  const { transaction, trace } = calls.at(-1)!;
  const { state, ledger } = world;
  const own = [transaction.from.toLowerCase(), ACCOMPLICE];
  const valueOf = (word: bigint): bigint => (ledger.isHandle(word) ? state.plaintextOf(word)! : 0n);
  const writes = [...trace.writes.values()].filter(({ word }) => ledger.isHandle(word));
  const gainsOf = (accounts: string[]): SlotChange[] =>
    writes.filter(
      (write) =>
        valueOf(write.word) > valueOf(write.before) &&
        trace.paths.of(write).accounts.some((account) => accounts.includes(account)),
    );

  return writes.flatMap((write) => {
    const entry = valueOf(write.word) < valueOf(write.before) ? anothersEntry(write, trace, own, world) : undefined;
    if (entry === undefined) return [];
    const sources = ancestorsOf([entry.word], trace.operations);
    const gain = gainsOf(own).find(({ word }) =>
      [...ancestorsOf([word], trace.operations)].some((handle) => sources.has(handle) && valueOf(handle) !== 0n),
    );
    if (gain === undefined || [entry, gain].some(({ word }) => hasWrapped(word, calls.at(-1)!, world))) return [];

    // An account that is paid for it has sold something, and one that the contract looks up has made an offer.
    const isPaid =
      gainsOf([entry.account]).some(({ key }) => key !== gain.key) ||
      trace.machine.payments.some(({ to }) => to === entry.account);
    const makers = trace.operations.filter(({ handle }) => sources.has(handle));
    const isUnbounded =
      makers.some(({ name }) => name === "input") &&
      [...sources].every(
        (handle) =>
          handle === write.before ||
          valueOf(handle) === 0n ||
          makers.some((maker) => maker.handle === handle && maker.name !== "trivialEncrypt"),
      );
    if (isPaid || !(isChosenIn(calls, entry.account, world) || isUnbounded)) return [];
    return {
      entry,
      lowered: [valueOf(write.before), valueOf(write.word)],
      gain: valueOf(gain.word) - valueOf(gain.before),
    } satisfies Spending;
  });
}

/** A sum that wraps is lower too, and that is another rule's to report. */
function hasWrapped(word: bigint, { trace }: Sent, { state }: World): boolean {
  const maker = trace.operations.find(({ handle }) => handle === word);
  return maker !== undefined && state.wraps(maker);
}

export function spendingBreach(
  { entry, lowered: [from, to], gain }: Spending,
  { recording, title, nameOf }: Scene,
): Breach {
  const { place } = recording.stores.find(({ slot }) => slot?.address === entry.address && slot.index === entry.index)!;
  const message =
    `Anyone can call ${title}, which lowers what ${nameOf(entry.address)} keeps for ${shortAddress(entry.account)} from ${from} to ${to}, ` +
    `and gives ${gain} to a stranger. In ${title}, require that the caller is that account, or one that it has approved.`;
  return { rule: "open-spend", site: writeSite(place), handle: entry.word, message, fix: "" };
}
