import { shortAddress } from "../../protocol/short-address";
import { describeValue, etherText, operandText } from "../rules/rule";
import { callSite } from "../../replay/site";
import type { Trial, Tried } from "./trial";

/** `replayed-result`: a call that verified a decryption, again on the state that it left. */
export async function replayedResult(trial: Trial): Promise<Tried[]> {
  const { recording, transaction, title, nameOf } = trial.honest;
  const verified = recording.readings.filter(({ place, signature, isValid }) => place && signature && isValid);
  // One who pays again, or brings an input again, is making a new deal on a result that all may know.
  const isNewDeal = BigInt(transaction.value) > 0n || recording.operations.some(({ name }) => name === "input");
  if (verified.length === 0 || isNewDeal || !transaction.to) return [];

  const again = await trial.run({}, trial.after);
  const reading = verified.find(({ handle }) =>
    again?.recording.readings.some((each) => each.handle === handle && each.isValid),
  );
  if (again === undefined || reading === undefined) return [];
  const [payment] = again.recording.payments;
  const changed = [...again.recording.slots.values()].find(({ before, word }) => before !== word);
  if (payment === undefined && changed === undefined) return [];

  const { handle, value, place } = reading;
  const effect = payment
    ? `pays ${again.nameOf(payment.to)} ${etherText(payment.amount)} again`
    : `changes the storage of ${await again.nameAny(changed!.address)} again`;
  const site = callSite(reading);
  const flag = flagFor(site?.call?.operands[0]?.isStored ? operandText(site, 0) : undefined);
  // Clearing the handle would do too, but other code may take an unset handle for a zero.
  const advice =
    "Add a flag that says that it has been used, and clear that only where a new decryption is asked for. " +
    "Deleting the request that it answers does as well.";
  const breach = {
    rule: "replayed-result",
    site,
    handle,
    message: `${nameOf(place!.address)} takes the decryption of ${describeValue(handle, value)} a second time, and ${effect}. ${advice}`,
    fix: `require(!${flag}, "already settled"); ${flag} = true;`,
    witness: `with the same call a second time, in ${title} from ${shortAddress(transaction.from)}`,
  } as const;
  return [{ breach, shownBy: again }];
}

/** A flag beside the stored handle: `settled[poll][option]` for `tallies[poll][option]`. */
function flagFor(handle: string | undefined): string {
  if (handle === undefined) return "settled[id]";
  return /\.\w+$/.test(handle) ? handle.replace(/\w+$/, "settled") : handle.replace(/^[^[]+/, "settled");
}
