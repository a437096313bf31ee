import { maxValueOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import type { State } from "../../../replay/evm/state";
import type { Reading, Recording, WrittenSlot } from "../../../replay/recording/recording";
import { mayBeHandle } from "../../../replay/recording/task-manager";
import { offsetsBeside, offsetsOf, replaced, withPiece } from "../../engines/trials/call-data";
import { trueSignature, withResult } from "../../engines/trials/own-decryptions";
import type { Trial } from "../../engines/trials/trial";
import type { Facts } from "../../facts/facts";
import { differingSlots } from "../forged-result/forgery";

// A sender who pays again may be buying again, at a price that all may know. A mere fee buys nothing.

/** The state that a call left, with its sender able to pay the same ether and plain tokens again. */
export function refunded({ original, after }: Trial): State {
  const state = after.fork();
  state.addBalance(original.transaction.from.toLowerCase(), BigInt(original.transaction.value));
  for (const [key, { before }] of tokensSpentIn(original)) state.store(key, before);
  return state;
}

/** Whether the sender pays, and the decrypted value sets how much, or more ether gets more, or it gains nothing. */
export async function isBought(reading: Reading, again: Facts, trial: Trial): Promise<boolean> {
  const { recording, transaction } = again;
  const paid = BigInt(transaction.value);
  const spent = tokensSpentIn(again);
  if (paid === 0n && spent.size === 0) return false;
  const dearer = (reading.value > paid ? reading.value : paid) + 1n;
  const value = dearer > maxValueOf(typeOf(reading.handle)) ? reading.value ^ 1n : dearer;
  // Neither run is to fail for lack of ether.
  const state = refunded(trial);
  for (const account of [transaction.from, transaction.to!]) state.addBalance(account.toLowerCase(), paid + value);

  const other = await withValue(reading, value, state, trial);
  if (other === undefined) return true;
  // At a true rate of 0, more ether would buy no more.
  const more = paid > 0n ? await withValue(reading, value, state, trial, { value: String(2n * paid) }) : undefined;
  // A total of the fees grows too, but is in no account's entry.
  const isEntry = (key: string): boolean =>
    other.slots.has(key) && other.paths.of(other.slots.get(key)!).keys.length > 0;
  if (more && differingSlots(other, more).some(isEntry)) return true;
  const decided = differingSlots(recording, other);
  return (
    decided.some((key) => spent.has(key)) ||
    decided.length + recording.payments.filter(({ to }) => to === transaction.from.toLowerCase()).length === 0
  );
}

/** The call again, as if the decryption had this value. Nothing if it reverts. */
async function withValue(
  { handle, value: truth, signature }: Reading,
  value: bigint,
  state: State,
  trial: Trial,
  ether: { value?: string } = {},
): Promise<Recording | undefined> {
  if (signature === undefined)
    return (await trial.run(ether, await withResult(trial, state, handle, value)))?.recording;
  const { input } = trial.original.transaction;
  const signed = replaced(input, signature, await trueSignature(trial, handle, value));
  for (const offset of offsetsBeside(input, truth, offsetsOf(input, signature)[0])) {
    const facts = await trial.run({ ...ether, input: withPiece(signed, [offset], value) }, state);
    if (facts !== undefined) return facts.recording;
  }
  return undefined;
}

/** The sender's plain balances and allowances that fell, in contracts that took no decryption. */
function tokensSpentIn({ transaction, recording: { slots, readings, paths } }: Facts): Map<string, WrittenSlot> {
  const own = [transaction.to?.toLowerCase(), ...readings.map(({ place }) => place?.address)];
  const isSpent = (slot: WrittenSlot): boolean =>
    slot.word < slot.before &&
    !own.includes(slot.address) &&
    !mayBeHandle(slot.before) &&
    paths.of(slot).accounts[0] === transaction.from.toLowerCase();
  return new Map([...slots].filter(([, slot]) => isSpent(slot)));
}
