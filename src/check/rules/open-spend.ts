import { shortAddress } from "../../protocol/short-address";
import { ancestorsOf } from "../../replay/recording/recording";
import { writeSite } from "../../replay/site";
import type { Rule } from "../engines/calls/hook";
import { anothersEntry, type Entry } from "../engines/calls/world/entries";
import type { Execution } from "../engines/calls/world/execution";
import type { SlotChange } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import { ACCOMPLICE } from "../facts/actors";
import type { Facts } from "../facts/facts";
import type { Violation } from "../model/rule";
import { firstStepsIn, hasConsented, isChosenIn, strangersCalls } from "./strangers-calls";

export const openSpend: Rule = {
  id: "open-spend",
  summary: "A stranger's calls lower a value that a contract keeps for another account, and raise one of its own.",
  harm: { isHarmful: true },
  calls: {
    featuresOf: firstStepsIn,
    risksOf: (sent, world) =>
      spendingsIn(strangersCalls(sent, world), world)
        .filter(({ entry }) => !hasConsented(entry, sent, world))
        .map((spending) => ({ key: spending.entry.variable, confirm: (facts) => violationOf(spending, facts) })),
    intendedBy: (sent, world) =>
      world.actors.hasRole(sent.call!.from) ? [] : spendingsIn([sent], world).map(({ entry }) => entry.variable),
  },
};

/** A call that moved an amount from another account's entry to its sender's. */
interface Spending {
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
function spendingsIn(calls: Execution[], world: World): Spending[] {
  if (calls.length === 0) return [];
  const { transaction, trace } = calls.at(-1)!;
  const { state } = world;
  const own = [transaction.from.toLowerCase(), ACCOMPLICE];
  const valueOf = (word: bigint): bigint => (state.isHandle(word) ? state.plaintextOf(word)! : 0n);
  const writes = [...trace.writes.values()].filter(({ word }) => state.isHandle(word));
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
function hasWrapped(word: bigint, { trace }: Execution, { state }: World): boolean {
  const maker = trace.operations.find(({ handle }) => handle === word);
  return maker !== undefined && state.wraps(maker);
}

function violationOf({ entry, lowered: [from, to], gain }: Spending, { recording, title, nameOf }: Facts): Violation {
  const { place } = recording.stores.find(({ slot }) => slot?.address === entry.address && slot.index === entry.index)!;
  const message =
    `Anyone can call ${title}, which lowers what ${nameOf(entry.address)} keeps for ${shortAddress(entry.account)} from ${from} to ${to}, ` +
    `and gives ${gain} to a stranger. In ${title}, require that the caller is that account, or one that it has approved.`;
  return { site: writeSite(place), handle: entry.word, message, fix: "" };
}
