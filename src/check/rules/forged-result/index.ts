import { FheTypes } from "../../../protocol/fhe-types";
import { typeOf, withMetadata } from "../../../protocol/handle";
import type { Reading } from "../../../replay/recording/recording";
import { callSite, entrySite } from "../../../replay/site";
import type { Rule } from "../../engines/calls/hook";
import { offsetsBeside, offsetsOf, replaced, SIGNATURE_BYTES, withPiece } from "../../engines/trials/call-data";
import type { TrialViolation } from "../../engines/trials/hook";
import { publicHandle } from "../../engines/trials/own-decryptions";
import type { Trial } from "../../engines/trials/trial";
import type { Facts } from "../../facts/facts";
import type { Violation } from "../../model/rule";
import { changedValue } from "../../model/witness";
import { valueText } from "../../model/words";
import { paysOut, withoutEffect } from "../harm";
import { compareAdvice, heedAdvice, verifyAdvice } from "./advice";
import { DECRYPTION_TRIALS, forge, type Forgery } from "./forgery";
import { risksOf, unprovenIn, unreadyIn, withUnprovenValue, withUnreadyResult } from "./unproven";
import { type Signed, type Unsigned, unverifiedSignatures, withWrongSignature } from "./wrong-signature";

export const forgedResult: Rule = {
  id: "forged-result",
  summary: "A caller can choose the decrypted value that a contract acts on.",
  consequence: "a caller picks the decrypted value",
  harm: { isHarmful: paysOut },
  trial: {
    appliesTo: (transaction, recording, stored) =>
      [
        recording.readings,
        unverifiedSignatures(transaction.input, recording.calls),
        unprovenIn(transaction, recording, stored),
        unreadyIn(recording),
      ].some(({ length }) => length > 0),
    timesAlike: DECRYPTION_TRIALS,
    run: async (trial) => [
      ...(await run(trial)),
      ...(await withUnprovenValue(trial)),
      ...(await withUnreadyResult(trial)),
    ],
  },
  calls: { risksOf },
};

/** Each is a run of the whole call, so the work grows with the square of this. */
const MOST_DECRYPTIONS = 16;

/** The call again, with another value, and with another public handle and its true signature. */
async function run(trial: Trial): Promise<TrialViolation[]> {
  const { transaction, recording } = trial.original;
  const valid = recording.readings.filter(({ place, isValid }) => place !== undefined && isValid);
  const readings = [...new Map(valid.map((each) => [`${each.handle} ${each.signature}`, each])).values()];
  const signatures: Signed[] = readings.filter(isSigned).flatMap((reading) => {
    const offsets = offsetsOf(transaction.input, reading.signature);
    if (offsets.length === 0)
      trial.leaveOpen("the signature that it verifies is not in the call's data, so it cannot be changed");
    return offsets.map((at) => ({ at, signature: reading.signature, reading }));
  });
  signatures.unshift(...unverifiedSignatures(transaction.input, recording.calls));

  const found = new Array<TrialViolation>();
  const forged = new Set<Reading | undefined>();
  for (const signed of trial.firstOf(signatures, MOST_DECRYPTIONS, "signatures")) {
    const unsigned = await withWrongSignature(trial, signed);
    if (unsigned === undefined) continue;
    found.push(await wrongSignatureViolation(trial, unsigned));
    forged.add(signed.reading);
  }
  const isGiven = (reading: Reading): boolean =>
    offsetsOf(transaction.input, reading.handle).length > 0 &&
    (!isSigned(reading) || signatures.some((signed) => signed.reading === reading));
  for (const reading of trial.firstOf(readings.filter(isGiven), MOST_DECRYPTIONS, "decrypted handles"))
    if (!forged.has(reading)) found.push(...(await withOtherHandle(trial, reading)));
  return found;
}

/** A test that has turned the check of signatures off may pass anything for one. */
function isSigned(reading: Reading): reading is Reading & { signature: string } {
  return reading.signature?.length === 2 + 2 * SIGNATURE_BYTES;
}

async function wrongSignatureViolation(trial: Trial, unsigned: Unsigned): Promise<TrialViolation> {
  const { decryption, taker, value, shownBy } = unsigned;
  const { handle, value: truth } = decryption;

  if ("isValid" in taker) {
    const fault = `${await trial.original.nameAny(taker.place!.address)} goes on when the signature is wrong`;
    return violationOf(unsigned, truth, "wrong-signature", fault, {
      site: callSite(taker),
      handle,
      ...heedAdvice(taker),
    });
  }
  const fault = `${await trial.original.nameAny(taker.address)} is given the signature of a decryption, and never verifies it`;
  const advice = verifyAdvice(await trial.stored.of(handle, taker.address, trial.before));
  // The call read nothing, so its picture would lack the value.
  const { readings, values } = shownBy.recording;
  const recording = {
    ...shownBy.recording,
    readings: [...readings, { handle, value, isValid: false }],
    values: new Map(values).set(handle, truth),
  };
  const shown = { ...unsigned, shownBy: { ...shownBy, recording } };
  return violationOf(shown, truth, "wrong-signature", fault, { site: entrySite(taker), handle, ...advice });
}

/** @param like Has a handle of the type to bring. */
async function withOtherHandle(trial: Trial, reading: Reading, like = reading): Promise<TrialViolation[]> {
  const { handle: own, value: truth } = reading;
  const { input: original } = trial.original.transaction;
  const handles = new Map<Facts, bigint>();
  const withSeed = (seed: number) => async (value: bigint, place: number[]) => {
    const { state, handle, signature } = await publicHandle(trial, like, value, seed);
    const input = replaced(withPiece(original, place, value), own, handle);
    const facts = await trial.run(
      { input: isSigned(reading) ? replaced(input, reading.signature, signature) : input },
      state,
    );
    const isRead = facts?.recording.readings.some(
      (each) => each.handle === handle && each.value === value && each.isValid,
    );
    return isRead ? (handles.set(facts!, handle), facts) : undefined;
  };
  const attempt = withSeed(1);
  const twin = withSeed(2);
  const base = await attempt(truth, []);
  if (base === undefined && like === reading) return [];

  // A call that has the handle twice has the value twice too.
  const anchors = offsetsOf(original, own);
  const offsets = offsetsBeside(original, truth, offsetsOf(original, own)[0]);
  const places = [...(anchors.length > 1 ? [offsets] : []), ...offsets.map((offset) => [offset])];
  const forger = { places: reading.signature === undefined ? [[]] : places, isSure: true, attempt, twin };
  const forgery = base === undefined ? "unreached" : await forge(trial, like, { ...forger, base });
  // A flag has one other value, which may be refused. Whoever chooses the handle can bring a number in its place.
  if (forgery === "unreached" && typeOf(like.handle) === FheTypes.Bool)
    return withOtherHandle(trial, reading, {
      ...reading,
      handle: withMetadata(own, FheTypes.Uint64, Number(own & 0xffn)),
    });
  if (forgery === "unreached")
    trial.leaveOpen("it takes any handle, and the value was not found in the call's data or could not be changed");
  if (typeof forgery === "string") return [];

  const { address } = reading.place!;
  const fault = `${trial.original.nameOf(address)} takes the handle from its caller, and does not compare it with the one that it expects`;
  // The handle of a made-up call is any that was at hand, so its variable need not be the one that is meant.
  const holders = trial.original.isMadeUp ? [] : await trial.stored.of(own, address, trial.before);
  const advice = compareAdvice(reading, holders, trial.original.recording);
  const violation = { site: callSite(reading), handle: handles.get(forgery.shownBy)!, ...advice };
  return [violationOf(forgery, truth, "public-handle", fault, violation)];
}

/** @param advice The violation, with only the advice for its message. */
function violationOf(
  { shownBy, value, effect, decided }: Forgery,
  truth: bigint,
  kind: "wrong-signature" | "public-handle",
  fault: string,
  advice: Omit<Violation, "assertions">,
): TrialViolation {
  const { handle } = advice;
  const taken = value === truth ? "on the caller's word" : `for a value that is really ${valueText(handle, truth)}`;
  const message = `${fault}. It takes ${valueText(handle, value)} ${taken}, and that decides ${effect}. ${advice.message}`;
  const assertions = withoutEffect(shownBy.recording, decided);
  return { ...advice, message, assertions, shownBy, change: { kind, ...changedValue(handle, value, truth) } };
}
