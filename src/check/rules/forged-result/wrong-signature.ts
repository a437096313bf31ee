import { FheTypes } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { type RanCall, type Reading, typeNameOf } from "../../../replay/recording/recording";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import { argumentAt, bytesOf, offsetsBeside, signaturesIn, withPiece } from "../../engines/trials/call-data";
import { decryptionSignedWith, trueSignature } from "../../engines/trials/own-decryptions";
import type { Trial } from "../../engines/trials/trial";
import type { Facts } from "../../facts/facts";
import { type Decryption, differingSlots, forge, type Forgery, paidIn } from "./forgery";

/** A signature at one place of the call's data. */
export interface Signed {
  at: number;
  signature: string;
  /** Absent if the task manager never saw it. */
  reading?: Reading;
}

export interface Unsigned extends Forgery {
  decryption: Decryption;
  /** The check whose verdict was not heeded, or else the call that the signature ended in. */
  taker: Reading | RanCall;
}

/** Those that are neither an input's nor a decryption's that was verified. */
export function unverifiedSignatures(input: string, calls: RanCall[]): Signed[] {
  const asked = calls.filter(({ address }) => address === TASK_MANAGER);
  return signaturesIn(input).filter(({ signature }) => !asked.some(({ data }) => data.includes(bytesOf(signature))));
}

/** The call with a spoiled signature, and then with other values too. */
export async function withWrongSignature(trial: Trial, signed: Signed): Promise<Unsigned | undefined> {
  const { at, signature, reading } = signed;
  const original = trial.original.recording;
  const spoiled = `0x${signature[2] === "0" ? "1" : "0"}${signature.slice(3)}`;
  const input = withPiece(trial.original.transaction.input, [at], spoiled);
  const checkIn = (facts?: Facts) => facts?.recording.readings.find((each) => each.signature === spoiled);
  const base = await trial.run({ input });
  const check = checkIn(base);
  // A test may turn the check of signatures off.
  if (base === undefined || check?.isValid) return undefined;

  const isIgnored =
    paidIn(original) === paidIn(base.recording) && differingSlots(original, base.recording).length === 0;
  const caught = base.recording.readings.length < original.readings.length ? reading : undefined;
  // Then the contract checks it by other means, or keeps it to be checked later.
  if (!check && !caught && !isIgnored) return undefined;
  const call = original.calls.findLast(
    ({ address, data }) => address !== TASK_MANAGER && data.includes(bytesOf(signature)),
  );
  const decryption = check ?? reading ?? (await decryptionSignedWith(trial, signature, at));
  if (decryption === undefined || call === undefined) return undefined;

  const { handle, value: truth } = decryption;
  const offsets = offsetsBeside(input, truth, at);
  const forgery = await forge(trial, decryption, {
    base,
    places: (check ? offsets : likeliest(offsets, handle, call, trial)).map((offset) => [offset]),
    isSure: check !== undefined,
    async attempt(value, place) {
      const facts = await trial.run({ input: withPiece(input, place, value) });
      return check === undefined || checkIn(facts)?.value === value ? facts : undefined;
    },
    twin: async (value, place) =>
      trial.run({ input: withPiece(withPiece(input, place, value), [at], await trueSignature(trial, handle, value)) }),
  });
  const found = { decryption, taker: check ?? caught ?? call };
  if (typeof forgery === "object") return { ...forgery, ...found };

  // Every other value may have been refused because the contract knows the true one.
  const isKnown = check
    ? base.recording.readings.some((each) => each.handle === handle && each.isValid)
    : trial.wasRead(handle);
  if (forgery === "harmless" || isKnown) return undefined;
  if (typeOf(handle) !== FheTypes.Bool)
    trial.leaveOpen(
      "it goes on after a wrong signature, and the value was not found in the call's data or could not be changed",
    );
  else if (
    isIgnored &&
    (original.payments.length > 0 || [...original.slots.values()].some(({ before, word }) => before !== word))
  )
    return { shownBy: base, value: truth, effect: "whether the call goes through", ...found };
  return undefined;
}

/** Where nothing verifies the value, only its type tells it from an id that happens to equal it. */
function likeliest(offsets: number[], handle: bigint, call: RanCall, { original, wasRead }: Trial): number[] {
  const start = bytesOf(original.transaction.input).lastIndexOf(call.data);
  // A contract on the way has encoded the call anew.
  if (start === -1) return offsets.length === 1 ? offsets : [];
  const within = Array.from({ length: (call.data.length - 4) >> 5 }, (_, index) => start + 4 + 32 * index);
  // The test itself may have passed a wrong value, to see it refused.
  const isAbsent = offsets.length === 0 && !wasRead(handle);
  const typed = (isAbsent ? within : offsets.filter((offset) => offset > start && offset < start + call.data.length))
    .map((offset) => ({ offset, type: argumentAt(call, offset - start)?.type }))
    .filter(({ type }) => type !== undefined);
  const exact = typed.filter(({ type }) => `e${type}` === typeNameOf(handle));
  return (exact.length > 0 || isAbsent ? exact : typed.slice(-1)).map(({ offset }) => offset);
}
