import { slotKey, type State } from "../../../replay/evm/state";
import { callerOf, type Reading, type WrittenSlot } from "../../../replay/recording/recording";
import { callSite } from "../../../replay/site";
import type { Rule } from "../../engines/calls/hook";
import type { TrialViolation } from "../../engines/trials/hook";
import { withResult } from "../../engines/trials/own-decryptions";
import type { Trial } from "../../engines/trials/trial";
import type { Facts } from "../../facts/facts";
import { describeValue, etherText } from "../../model/words";
import { DECRYPTION_TRIALS, otherValues, paidIn } from "../forged-result/forgery";
import { paysOut, withoutEffect } from "../harm";
import { isBought, refunded } from "./payments";

export const replayedResult: Rule = {
  id: "replayed-result",
  summary: "A call that verifies a decryption can be sent again, and pays or changes storage again.",
  consequence: "one decryption counts twice",
  harm: { isHarmful: paysOut, isNilAtZero: true },
  trial: { appliesTo: (_, { readings }) => readings.length > 0, timesAlike: DECRYPTION_TRIALS, run },
};

// Clearing the handle would do too, but other code may take an unset handle for a zero. No line is given, as only the
// contract's author knows where a new decryption is asked for.
const ADVICE =
  "Add a flag that says that it has been used, and clear that only where a new decryption is asked for. " +
  "Deleting the request that it answers does as well.";

/** What a call did for a second time. */
interface Repeat {
  pays: boolean;
  slots: WrittenSlot[];
}

/** A call that took a decryption, again on the state that it left. */
async function run(trial: Trial): Promise<TrialViolation[]> {
  const { recording, transaction, nameOf } = trial.original;
  const taken = recording.readings.filter(({ place, isValid }) => place && isValid);
  // One who brings an input again is making a new deal on a result that all may know.
  const isNewDeal = recording.operations.some(({ name }) => name === "input");
  if (taken.length === 0 || isNewDeal || !transaction.to) return [];
  const state = refunded(trial);
  const again = await trial.run({}, state);
  if (again === undefined) return [];

  const { readings, payments, slots } = again.recording;
  const all = { pays: payments.length > 0, slots: [...slots.values()].filter(({ before, word }) => before !== word) };
  const retaken = taken.filter(({ handle }) => readings.some((each) => each.handle === handle && each.isValid));
  const signed = retaken.find(({ signature }) => signature !== undefined);
  for (const reading of isAny(all) ? (signed ? [signed] : retaken) : []) {
    const repeat = signed ? all : await decidedBy(reading, all, again, trial, state);
    if (!isAny(repeat) || (await isBought(reading, again, trial))) continue;
    const { handle, value, place } = reading;
    // What the sender pays with its call is no harm, and is named only if nothing else happens.
    const payout = payments.find(({ from }) => from !== transaction.from.toLowerCase());
    const payment = repeat.pays ? (payout ?? (repeat.slots.length === 0 ? payments[0] : undefined)) : undefined;
    const effect = payment
      ? `pays ${again.nameOf(payment.to)} ${etherText(payment.amount)} again`
      : `changes the storage of ${await again.nameAny(repeat.slots[0].address)} again`;
    const message = `${nameOf(place!.address)} takes the decryption of ${describeValue(handle, value)} a second time, and ${effect}. ${ADVICE}`;
    const assertions = withoutEffect(
      again.recording,
      repeat.slots.map(({ address, index }) => slotKey(address, index)),
    );
    return [
      { site: callSite(reading), handle, message, fix: "", assertions, shownBy: again, change: { kind: "repeat" } },
    ];
  }
  return [];
}

const isAny = ({ pays, slots }: Repeat): boolean => pays || slots.length > 0;

/**
 * A published result is there for any function to read, as a price or a deadline is. So a repeat counts only where the
 * value decides it, and the caller gives up nothing for it. A new record, or a count that goes up by one, does not.
 */
async function decidedBy(reading: Reading, all: Repeat, again: Facts, trial: Trial, state: State): Promise<Repeat> {
  const { recording, transaction } = trial.original;
  const keyOf = ({ address, index }: WrittenSlot): string => slotKey(address, index);
  const none = { pays: false, slots: [] };
  const caller = BigInt(callerOf(reading.place!.address, recording)!);
  const plain = (word: bigint): bigint => again.recording.values.get(word) ?? word;
  const { paths } = again.recording;
  const isSpent = (slot: WrittenSlot): boolean =>
    paths.of(slot).keys.includes(caller) && plain(slot.word) < plain(slot.before);
  // The elements of a list may share a slot, and a new one leaves the bits of the others as they are.
  const isAppended = (slot: WrittenSlot): boolean =>
    paths.of(slot).isInList && BigInt.asUintN(slot.before.toString(2).length, slot.word) === slot.before;
  const grown = all.slots.filter((slot) => recording.slots.has(keyOf(slot)) && !isAppended(slot));
  if (all.slots.some(isSpent) || !isAny({ ...all, slots: grown })) return none;

  for (const value of otherValues(reading, transaction.from)) {
    const other = (await trial.run({}, await withResult(trial, state, reading.handle, value)))?.recording;
    const slots = grown.filter((slot) => {
      const word = other?.slots.get(keyOf(slot))?.word ?? slot.before;
      return word !== slot.word && !(isCount(word - slot.before) && isCount(slot.word - slot.before));
    });
    const repeat = { pays: all.pays && (other && paidIn(other)) !== paidIn(again.recording), slots };
    if (isAny(repeat)) return repeat;
  }
  return none;
}

/** No step, or a step of one in any of the variables that share a slot. */
function isCount(step: bigint): boolean {
  return /^(0|1(00)*)$/.test(step.toString(16));
}
