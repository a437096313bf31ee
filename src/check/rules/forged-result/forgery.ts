import { FheTypes, maxValueOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { slotKey } from "../../../replay/evm/state";
import type { Reading, Recording } from "../../../replay/recording/recording";
import type { Trial } from "../../engines/trials/trial";
import type { Facts } from "../../facts/facts";

/** A small value may equal other words of the call's data, such as an id. One that is not found is listed. */
const MOST_PLACES = 20;

/** Many, as the state may decide what follows a wrong signature, on a path that no honest call takes. */
export const DECRYPTION_TRIALS = 25;

export type Decryption = Pick<Reading, "handle" | "value">;

export interface Forgery {
  shownBy: Facts;
  value: bigint;
  effect: string;
  /** The keys of the slots that the value decides. */
  decided?: string[];
}

/** One way to bring a value of the caller's choice. */
export interface Forger {
  /** The call with the true value, brought in this way. */
  base: Facts;
  /** The offsets in the call's data that may have the value. Those of one entry are changed together. */
  places: number[][];
  /** Whether `attempt` can tell that it has changed the right place. */
  isSure: boolean;
  /** Gives nothing if the call reverts, or if the change did not reach the task manager. */
  attempt(value: bigint, place: number[]): Promise<Facts | undefined>;
  /** The same value brought otherwise. A slot that this does not write only notes a refusal, or files a handle. */
  twin(value: bigint, place: number[]): Promise<Facts | undefined>;
}

/**
 * Two attempts differ in the value alone, so whatever else differs between them is what the value decides. Comparing
 * with the honest call would blame the value for a flag that says that it was refused.
 */
export async function forge(
  { original }: Trial,
  decryption: Decryption,
  { base, places, isSure, attempt, twin }: Forger,
): Promise<Forgery | "harmless" | "unreached"> {
  let open = places.slice(0, MOST_PLACES);
  let isReached = false;
  for (const value of otherValues(decryption, original.transaction.from)) {
    for (const place of open) {
      const shownBy = await attempt(value, place);
      if (shownBy === undefined) continue;
      isReached = true;
      if (paidIn(base.recording) !== paidIn(shownBy.recording)) return { shownBy, value, effect: "a payment" };
      const decided = differingSlots(base.recording, shownBy.recording).filter(
        (key) => !isInListBesideHandle(key, shownBy.recording),
      );
      const writesOne = (facts?: Facts): boolean => decided.some((key) => facts?.recording.slots.has(key));
      if (writesOne(original) || (writesOne(shownBy) && writesOne(await twin(value, place))))
        return { shownBy, value, effect: "what is stored", decided };
      if (!isSure) continue;
      open = [place];
      break;
    }
  }
  return isReached ? "harmless" : "unreached";
}

/** The neighbours, the ends, and some between for a contract that has a threshold and a limit. */
export function otherValues({ handle, value }: Decryption, sender: string): bigint[] {
  const max = maxValueOf(typeOf(handle));
  const between =
    typeOf(handle) === FheTypes.Uint160 ? [BigInt(sender)] : [8n, 16n, 32n, 64n].map((bits) => 1n << bits);
  const all = new Set([value + 1n, value - 1n, 0n, max, ...between]);
  return [...all].filter((each) => each >= 0n && each <= max && each !== value);
}

export function paidIn({ payments }: Recording): string {
  return payments.map(({ to, amount }) => `${to} ${amount}`).join();
}

/** The keys of the slots that two runs on one state left with different words. */
export function differingSlots(one: Recording, other: Recording): string[] {
  return [...new Map([...one.slots, ...other.slots])]
    .filter(([key, { before }]) => (one.slots.get(key)?.word ?? before) !== (other.slots.get(key)?.word ?? before))
    .map(([key]) => key);
}

/** A list of results, each with its handle, files them as a mapping does. */
function isInListBesideHandle(key: string, { slots, readings, paths }: Recording): boolean {
  const slot = slots.get(key);
  if (slot === undefined || !paths.of(slot).isInList) return false;
  const beside = [-2n, -1n, 1n, 2n].map((distance) => slots.get(slotKey(slot.address, slot.index + distance))?.word);
  return readings.some(({ handle }) => beside.includes(handle));
}
