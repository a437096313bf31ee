import type { Transaction } from "../../../mocks/blocks/mined";
import { type Recording, typeNameOf } from "../../../replay/recording/recording";
import { mayBeHandle, selectorOf, TASK_MANAGER, TaskManagerView } from "../../../replay/recording/task-manager";
import { callSite, entrySite } from "../../../replay/site";
import type { Risk } from "../../engines/calls/hook";
import type { Execution } from "../../engines/calls/world/execution";
import type { World } from "../../engines/calls/world/world";
import { argumentAt, offsetsBeside, signaturesIn, withPiece } from "../../engines/trials/call-data";
import type { TrialViolation } from "../../engines/trials/hook";
import { withResult } from "../../engines/trials/own-decryptions";
import type { StoredHandles } from "../../engines/trials/stored-handles";
import type { Trial } from "../../engines/trials/trial";
import { leavesOf } from "../../facts/abi/calls";
import type { Facts } from "../../facts/facts";
import { changedValue } from "../../model/witness";
import { valueText } from "../../model/words";
import { withoutEffect } from "../harm";
import { type Decryption, differingSlots, forge, paidIn } from "./forgery";

// A result that comes with no proof at all: as a plain argument, or as the 0 of one that is not ready.

const FETCH_SAFELY = selectorOf("getDecryptResultSafe(uint256)").slice(2);

/** A plain argument with such a name is meant to be the value of a handle. */
const RESULT_NAME = /decrypt|plain|clear|reveal/i;

/** The handles whose value is among a call's arguments: revealed ones, where it goes by what their revealing stored, and those of a request that it deletes. */
export function unprovenIn(
  { input, to }: Transaction,
  { readings, reads, slots, operations }: Recording,
  stored: StoredHandles,
): Array<Decryption & { offset: number }> {
  if (readings.length > 0 || signaturesIn(input).length > 0) return [];
  const revealed = [...stored.revealed.keys()]
    .slice(-MOST_REVEALED)
    .filter((handle) => stored.slotsOfRevealing(handle).some((key) => reads.get(key)?.address === to?.toLowerCase()));
  const deleted = [...slots.values()]
    .flatMap(({ before, word }) => (word === 0n && stored.values.has(before) ? before : []))
    .filter((handle) => !operations.some(({ operands }) => operands.includes(handle)));
  return [...new Set([...revealed, ...deleted])].flatMap((handle) => {
    const value = stored.values.get(handle) ?? 0n;
    return offsetsBeside(input, value, 4).map((offset) => ({ handle, value, offset }));
  });
}

/** A finishing call takes one of the latest. */
const MOST_REVEALED = 16;

/** The call again with another number in the place of a revealed value. */
export async function withUnprovenValue(trial: Trial): Promise<TrialViolation[]> {
  const { original } = trial;
  const { transaction, recording, isMadeUp, title } = original;
  const call = recording.calls.findLast(
    ({ address, data }) => address === recording.calls[0].address && data.equals(recording.calls[0].data),
  );
  for (const { offset, ...decryption } of call
    ? unprovenIn(transaction, recording, trial.stored).filter(({ handle }) => !trial.wasRead(handle))
    : []) {
    const { handle, value: truth } = decryption;
    const { type = "", name = "" } = argumentAt(call!, offset) ?? {};
    const isNamed = RESULT_NAME.test(name);
    const isExact = `e${type}` === typeNameOf(handle);
    const isKey = [...recording.reads.values()].some(
      (slot) => recording.paths.of(slot).keys.includes(truth) && slot.word !== 0n,
    );
    // An amount that is only encrypted again is no result, least of all in a call that asks for a decryption.
    const asks = recording.grants.some(({ kind }) => kind === "public");
    const isEncrypted = isMadeUp && (asks || !isNamed) && recording.operations.length > 0;
    if (
      isKey ||
      isEncrypted ||
      !(isExact || (type.startsWith("uint") && typeNameOf(handle).startsWith("euint") && !isMadeUp))
    )
      continue;
    const attempt = (value: bigint): Promise<Facts | undefined> =>
      trial.run({ input: withPiece(transaction.input, [offset], value) });
    const forgery = await forge(trial, decryption, {
      base: original,
      places: [[offset]],
      isSure: true,
      attempt,
      twin: attempt,
    });
    if (typeof forgery === "string") continue;
    const { shownBy, value, effect, decided } = forgery;
    const message =
      `${title} is given the value of a handle as a plain argument, and nothing verifies it. It takes ${valueText(handle, value)} for a ` +
      `value that is really ${valueText(handle, truth)}, and that decides ${effect}. Take the signature too, and check both with FHE.verifyDecryptResult.`;
    // A made-up argument equals the value because the checker chose it so, and a small one may by chance.
    const isChance = !isNamed && (isMadeUp || !trial.stored.revealed.has(handle) || (truth <= 1n && !isExact));
    const review = isChance
      ? {
          outcome: `${title} takes a caller's word for a plain ${type}`,
          because: "if that is meant to be the value of a handle",
        }
      : undefined;
    return [
      {
        site: entrySite(call!),
        handle,
        message,
        fix: "",
        review,
        assertions: withoutEffect(shownBy.recording, decided),
        shownBy,
        change: { kind: "unproven-value", ...changedValue(handle, value, truth) },
      },
    ];
  }
  return [];
}

/** The handles whose result a call asked for and did not get. */
export function unreadyIn({ calls, readings }: Recording): bigint[] {
  const fetches = calls.filter(
    ({ address, data }) => address === TASK_MANAGER && data.toString("hex", 0, 4) === FETCH_SAFELY,
  );
  const handles = fetches.map(({ data }) => BigInt(`0x${data.toString("hex", 4, 36)}`));
  return [...new Set(handles)].filter(
    (handle) => mayBeHandle(handle) && !readings.some((each) => each.handle === handle),
  );
}

/** A call that did just what it would for a result of 0, does otherwise for the true one, and cannot be made again. */
export async function withUnreadyResult(trial: Trial): Promise<TrialViolation[]> {
  const { original, before, after } = trial;
  const { recording, title } = original;
  const differs = (other?: Facts): boolean =>
    other === undefined ||
    paidIn(other.recording) !== paidIn(recording) ||
    differingSlots(recording, other.recording).length > 0;
  const changes = ({ payments, slots }: Recording): boolean =>
    payments.length > 0 || [...slots.values()].some(({ before: old, word }) => old !== word);
  const taskManager = new TaskManagerView(trial.machineOn(before));
  for (const handle of changes(recording)
    ? trial.firstOf(unreadyIn(recording), MOST_REVEALED, "results that were not ready")
    : []) {
    const truth = (await taskManager.learn(handle)) ? taskManager.values.get(handle)! : 0n;
    if (truth === 0n || differs(await trial.run({}, await withResult(trial, before, handle, 0n)))) continue;
    const ready = await trial.run({}, await withResult(trial, before, handle, truth));
    const again = await trial.run({}, await withResult(trial, after, handle, truth));
    if (ready === undefined || !differs(ready) || (again !== undefined && changes(again.recording))) continue;
    const message =
      `${title} reads a result that is not ready as 0, for a value that is really ${valueText(handle, truth)}, and cannot be called again to mend that. ` +
      "So whoever calls first, or publishes only some results, decides. Revert unless every result is ready.";
    const site = callSite(ready.recording.readings.find((each) => each.handle === handle)!);
    return [
      {
        site,
        handle,
        message,
        fix: "",
        assertions: withoutEffect(recording, differingSlots(recording, ready.recording)),
        shownBy: ready,
        change: { kind: "unready-result", ...changedValue(handle, 0n, truth) },
      },
    ];
  }
  return [];
}

/** A made-up call is shown to the rules only if it touches an encrypted value, or has a risk. */
export function risksOf({ call, trace }: Execution, { provenance, state }: World): Risk[] {
  if (trace.refused.some(({ signature }) => signature === undefined))
    return [{ key: `unready ${trace.decrypted.length > 0} ${trace.writes.size}` }];
  if (call === undefined || trace.decrypted.length > 0) return [];
  const awaited = provenance.awaitedBy(trace);
  return leavesOf(call.args).flatMap((leaf) =>
    leaf.kind === "word" &&
    awaited.some((handle) => `e${leaf.shape.type}` === typeNameOf(handle) && state.plaintextOf(handle) === leaf.word)
      ? { key: leaf.shape.name }
      : [],
  );
}
