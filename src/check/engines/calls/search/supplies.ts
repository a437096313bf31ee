import type { Call } from "../../../facts/abi/calls";
import type { Execution } from "../world/execution";
import { fundsWanted } from "../world/tokens";
import type { World } from "../world/world";
import { awaitedResult, withTrueDecryption } from "./decryptions";

/** Sends a call. Gives nothing if it was refused or dropped, or if it showed a finding and was taken back. */
export type Send = (call: Call) => Promise<Execution | undefined>;

/** A function may check a signature for each element of a list. */
const MOST_ROUNDS = 16;
/** A token may refuse for a reason that no balance mends. */
const MOST_FUNDINGS = 3;

/** Sends a call again with what any caller could bring: the true decryptions that it checks, and the tokens that it takes. */
export async function supply(first: Execution, world: World, send: Send): Promise<Execution | undefined> {
  let sent: Execution | undefined = first;
  for (let round = 0, fundings = 0; sent !== undefined && round < MOST_ROUNDS; round++) {
    const last: Execution = sent;
    if (last.trace.refused.length === 0) {
      const isHopeless = !world.givesFunds || fundings++ === MOST_FUNDINGS;
      const funds = last.ok || isHopeless ? undefined : await fundsWanted(last, world.machine());
      if (funds === undefined) break;
      sent = await send({ ...last.call!, funds });
      continue;
    }

    // A call that succeeded without its decryption has been judged so, and is now tried with it.
    if (last.ok) world.backTo(world.depth - 1);
    const signed = await withTrueDecryption(last, world);
    const awaited = await awaitedResult(last, world);
    if (signed !== undefined) sent = await send(signed);
    else if (typeof awaited === "number") sent = await send({ ...last.call!, time: awaited });
    else if (awaited !== undefined && (await send(awaited))?.ok) sent = await send(last.call!);
    else return last.ok ? send(last.call!) : last;
  }
  return sent;
}
