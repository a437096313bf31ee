import { MAX_WORD } from "../../../../replay/evm/arithmetic";
import { selectorOf } from "../../../../replay/recording/task-manager";
import { type Call, wordLeaf } from "../../../facts/abi/calls";
import type { Execution } from "../world/execution";
import { fundsWanted, holderOf } from "../world/tokens";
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

/** Where nobody is given tokens, a call gets them as in a test: an account that has some sends them, and the caller approves. */
export async function withTokensSent(refused: Execution, world: World, send: Send): Promise<Execution | undefined> {
  const { depth } = world;
  const call = refused.call!;
  const [funds] = (await fundsWanted(refused, world.machine())) ?? [];
  if (funds === undefined) return refused;
  const { token, spender } = funds;
  const amount = BigInt(funds.amount);
  const sendTo = async (signature: string, from: string, ...words: bigint[]): Promise<unknown> => {
    const fn = world.contracts.functionAt(token, selectorOf(signature).slice(2));
    return (
      fn &&
      send({
        from,
        to: token,
        fn,
        args: words.map((word, at) => wordLeaf(fn.shapes[at], word)),
        value: 0n,
        time: 0,
        serial: 0,
      })
    );
  };
  const payer = await holderOf(amount, token, [call.from, ...world.actors.accounts], world.machine());
  if (payer === undefined) return refused;
  if (payer !== call.from) await sendTo("transfer(address,uint256)", payer, BigInt(call.from), amount);
  if (spender !== undefined) await sendTo("approve(address,uint256)", call.from, BigInt(spender), MAX_WORD);
  const again = world.depth > depth ? await send(call) : refused;
  const sent = again && (await supply(again, world, send));
  if (!sent?.ok) world.backTo(depth);
  return sent?.ok === false ? refused : sent;
}
