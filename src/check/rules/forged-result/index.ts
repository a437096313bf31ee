import { FheTypes } from "../../../protocol/fhe-types";
import { typeOf, withMetadata } from "../../../protocol/handle";
import { shortAddress } from "../../../protocol/short-address";
import type { Reading } from "../../../replay/recording/recording";
import { callSite, entrySite } from "../../../replay/site";
import { type Breach, valueText } from "../../model/rule";
import type { Scene } from "../../facts/facts";
import { offsetsBeside, offsetsOf, replaced, SIGNATURE_BYTES, withPiece } from "../../engines/trials/call-data";
import { compareAdvice, heedAdvice, verifyAdvice } from "./advice";
import { forge, type Forgery } from "./forgery";
import { publicHandle } from "../../engines/trials/own-decryptions";
import type { Trial, Tried } from "../../engines/trials/trial";
import { type Signed, type Unsigned, unverifiedSignatures, withWrongSignature } from "./wrong-signature";

/** Each is a run of the whole call, so the work grows with the square of this. */
const MOST_DECRYPTIONS = 16;

/** `forged-result`: the call again, with another value, and with another public handle and its true signature. */
export async function forgedResult(trial: Trial): Promise<Tried[]> {
  const { transaction, recording } = trial.honest;
  const valid = recording.readings.filter(({ place, isValid }) => place !== undefined && isValid);
  const readings = [...new Map(valid.map((each) => [`${each.handle} ${each.signature}`, each])).values()];
  const signatures: Signed[] = readings.filter(isSigned).flatMap((reading) => {
    const offsets = offsetsOf(transaction.input, reading.signature);
    if (offsets.length === 0)
      trial.leaveOpen("the signature that it verifies is not in the call's data, so it cannot be changed");
    return offsets.map((at) => ({ at, signature: reading.signature, reading }));
  });
  signatures.unshift(...unverifiedSignatures(transaction.input, recording.calls));

  const found = new Array<Tried>();
  const forged = new Set<Reading | undefined>();
  for (const signed of trial.firstOf(signatures, MOST_DECRYPTIONS, "signatures")) {
    const unsigned = await withWrongSignature(trial, signed);
    if (unsigned === undefined) continue;
    found.push(await wrongSignatureTried(trial, unsigned));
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

async function wrongSignatureTried(trial: Trial, unsigned: Unsigned): Promise<Tried> {
  const { decryption, taker, value, shownBy } = unsigned;
  const { handle, value: truth } = decryption;
  const how =
    value === truth
      ? "a wrong signature"
      : `${valueText(handle, value)} in place of ${valueText(handle, truth)}, and the same signature`;
  if ("isValid" in taker) {
    const fault = `${await trial.honest.nameAny(taker.place!.address)} goes on when the signature is wrong`;
    return triedOf(trial, unsigned, truth, how, fault, { site: callSite(taker), handle, ...heedAdvice(taker) });
  }
  const fault = `${await trial.honest.nameAny(taker.address)} is given the signature of a decryption, and never verifies it`;
  const advice = verifyAdvice(await trial.holders.of(handle, taker.address, trial.before));
  // The call read nothing, so its picture would lack the value.
  const { readings, values } = shownBy.recording;
  const recording = {
    ...shownBy.recording,
    readings: [...readings, { handle, value, isValid: false }],
    values: new Map(values).set(handle, truth),
  };
  const shown = { ...unsigned, shownBy: { ...shownBy, recording } };
  return triedOf(trial, shown, truth, how, fault, { site: entrySite(taker), handle, ...advice });
}

/** @param like Has a handle of the type to bring. */
async function withOtherHandle(trial: Trial, reading: Reading, like = reading): Promise<Tried[]> {
  const { handle: own, value: truth } = reading;
  const { input: honest } = trial.honest.transaction;
  const handles = new Map<Scene, bigint>();
  const withSeed = (seed: number) => async (value: bigint, place: number[]) => {
    const { state, handle, signature } = await publicHandle(trial, like, value, seed);
    const input = replaced(withPiece(honest, place, value), own, handle);
    const scene = await trial.run(
      { input: isSigned(reading) ? replaced(input, reading.signature, signature) : input },
      state,
    );
    const isRead = scene?.recording.readings.some(
      (each) => each.handle === handle && each.value === value && each.isValid,
    );
    return isRead ? (handles.set(scene!, handle), scene) : undefined;
  };
  const attempt = withSeed(1);
  const twin = withSeed(2);
  const base = await attempt(truth, []);
  if (base === undefined && like === reading) return [];

  // A call that has the handle twice has the value twice too.
  const anchors = offsetsOf(honest, own);
  const offsets = offsetsBeside(honest, truth, offsetsOf(honest, own)[0]);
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
  const how = `a public handle that anyone can make, its value ${valueText(like.handle, forgery.value)} and its true signature`;
  const fault = `${trial.honest.nameOf(address)} takes the handle from its caller, and does not compare it with the one that it expects`;
  // The handle of a made-up call is any that was at hand, so its variable need not be the one that is meant.
  const holders = trial.isMadeUp ? [] : await trial.holders.of(own, address, trial.before);
  const advice = compareAdvice(reading, holders, trial.honest.recording);
  const breach = { site: callSite(reading), handle: handles.get(forgery.shownBy)!, ...advice };
  return [triedOf(trial, forgery, truth, how, fault, breach)];
}

/** @param breach Its message is the advice. */
function triedOf(
  { honest }: Trial,
  { shownBy, value, effect }: Forgery,
  truth: bigint,
  how: string,
  fault: string,
  breach: Omit<Breach, "rule">,
): Tried {
  const [was, forged] = [truth, value].map((each) => valueText(breach.handle, each));
  const taken = value === truth ? "on the caller's word" : `for a value that is really ${was}`;
  const message = `${fault}. It takes ${forged} ${taken}, and that decides ${effect}. ${breach.message}`;
  const witness = `with ${how}, in ${honest.title} from ${shortAddress(honest.transaction.from)}`;
  return { breach: { ...breach, rule: "forged-result", message, witness }, shownBy, was };
}
