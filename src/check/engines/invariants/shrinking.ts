import { groupBy } from "../../../protocol/lists";
import { addressesIn, type Call, isSameCall, type Leaf, mapLeaves, withAccount } from "../../facts/abi/calls";
import { isAmount } from "../../facts/abi/shapes";
import { STRANGER } from "../../facts/actors";
import { now } from "../../model/progress";
import { ID } from "../calls/search/observations";
import { INVARIANTS } from "../calls/search/weights";
import { sendAnew, shrinkCalls, unlessDropped } from "../calls/shrinking";
import type { StartingPoint } from "../calls/starting-points";
import type { World } from "../calls/world/world";
import type { Breach } from "./oracle";
import type { Scope } from "./scope";
import type { InvariantLog } from "./search-log";

/** Up to this length, every shorter sequence of the same calls is tried. Their number doubles with each call. */
const EXHAUSTED = 8;

/** The same breach with the fewest and plainest calls that were found to show it. */
export async function shrinkBreach<Failure>(
  first: Breach<Failure>,
  log: InvariantLog<Failure>,
  point: StartingPoint,
): Promise<Breach<Failure>> {
  const { oracle, trials, scope, observations } = log;
  const { world } = scope;
  const deadline = log.deadline + INVARIANTS.shrinkingMilliseconds;
  const breachAfter = async (calls: Call[]): Promise<Breach<Failure> | undefined> => {
    const isSent = calls.every((call) => world.actors.maySend(call.from)) && (await sendAll(calls, point, world));
    return isSent && (log.takesGifts || world.madeUp.every((sent) => !scope.giftedBy(sent)))
      ? log.ifCounted(await oracle.check())
      : undefined;
  };
  // Fewer calls may do with larger inputs, as one loan does for two.
  const withOtherInputs = async (calls: Call[]): Promise<Breach<Failure> | undefined> => {
    const asItIs = await breachAfter(calls);
    const other = asItIs || world.madeUp.length !== calls.length ? undefined : await trials.breaking(calls.length - 1);
    return asItIs ?? (other && breachAfter(other));
  };
  const shorter = async ({ calls }: Breach<Failure>): Promise<Breach<Failure> | undefined> => {
    // Amounts that must match each other can only become 1 together.
    const ones = calls.map(withOnes);
    const isPlainer = ones.some((call, at) => !isSameCall(call, calls[at]));
    const tries = [
      ...withoutAnAccount(calls, scope).map((each) => () => withOtherInputs(each)),
      ...withoutOne(calls).map((each) => () => withOtherInputs(each)),
      ...withAccountsSwapped(calls, scope.actors.senders).map((each) => () => breachAfter(each)),
      ...[...partsOf(calls), ...(isPlainer ? [...partsOf(ones), ones] : [])].map((each) => () => breachAfter(each)),
    ];
    for (const attempt of tries) {
      const breach = now() > deadline ? undefined : await unlessDropped(attempt);
      if (breach !== undefined) return breach;
    }
    return undefined;
  };

  let best = first;
  for (
    let found: typeof best | undefined = first;
    found !== undefined && best.calls.length > 0;
    found = await shorter(best)
  )
    best = await shrinkCalls({ found, calls: found.calls, retry: breachAfter, deadline }, point, world, observations);
  return best;
}

/** Each gets the decryptions of the state that it now meets. Tells whether all have succeeded. */
async function sendAll(calls: Call[], point: StartingPoint, world: World): Promise<boolean> {
  const sent = world.madeUp.map(({ call }) => call!);
  const differing = calls.findIndex((call, at) => sent[at] === undefined || !isSameCall(call, sent[at]));
  world.backTo(point.blocks.length + (differing === -1 ? calls.length : differing));
  for (const call of differing === -1 ? [] : calls.slice(differing))
    if (!(await sendAnew(call, world))?.ok) return false;
  return world.madeUp.length === calls.length;
}

/** It may be the last: the invariant may fail sooner once others have been left out. */
function withoutOne(calls: Call[]): Call[][] {
  return calls.length < 2 ? [] : calls.map((_, at) => calls.toSpliced(at, 1)).reverse();
}

/** The shortest first. In a long sequence, those with one call of a function in the place of several. */
function partsOf(calls: Call[]): Call[][] {
  if (calls.length > EXHAUSTED) {
    const sameFunctions = [...groupBy(calls, ({ fn }) => fn).values()].filter(({ length }) => length > 2);
    const withOneOf = (same: Call[]): Call[][] =>
      same.map((kept) => calls.filter((call) => call === kept || !same.includes(call)));
    return [...sameFunctions.flatMap(withOneOf), ...withoutOne(calls)];
  }
  const parts = calls.reduceRight<Call[][]>((later, call) => [...later.map((rest) => [call, ...rest]), ...later], [[]]);
  return parts.slice(1, -1).sort((a, b) => a.length - b.length);
}

/** Without one account's calls. Or without those that prepare it, and with another account in its place. */
function withoutAnAccount(calls: Call[], scope: Scope): Call[][] {
  // A function that only one account calls may be that one's alone.
  const isShared = (call: Call): boolean => calls.some(({ fn, from }) => fn === call.fn && from !== call.from);
  const { senders } = scope.actors;
  return [...new Set(calls.map(({ from }) => from))]
    .flatMap((account) => {
      const isFor = (call: Call): boolean =>
        (addressesIn(call).find((each) => senders.includes(each)) ?? call.from) === account;
      const rest = calls.filter((call) => !scope.serves(call.to!) || !isFor(call));
      const others = senders.filter((other) => other !== account);
      return [
        rest.filter((call) => call.from !== account || !isShared(call)),
        ...others.flatMap((other) =>
          [() => true, isShared].map((isRenamed) =>
            rest.map((call) => (isRenamed(call) ? withAccount(call, account, other) : call)),
          ),
        ),
      ];
    })
    .filter(({ length }) => length > 0 && length < calls.length);
}

/** Without one call, whose sender changes places with an account that may have made such a call in the test. */
function withAccountsSwapped(calls: Call[], senders: string[]): Call[][] {
  const swapped = (call: Call, a: string, b: string): Call =>
    withAccount(withAccount(withAccount(call, a, STRANGER), b, a), STRANGER, b);
  return (calls.length > EXHAUSTED ? [] : calls.slice(0, -1)).flatMap(({ from }, at) =>
    senders
      .filter((other) => other !== from)
      .map((other) => calls.toSpliced(at, 1).map((call) => swapped(call, from, other))),
  );
}

function withOnes(call: Call): Call {
  const isLarger = (leaf: Leaf): boolean =>
    isAmount(leaf.shape) && "word" in leaf && leaf.word > 1n && !ID.test(leaf.shape.name);
  return mapLeaves(call, (leaf) => (isLarger(leaf) ? ({ ...leaf, word: 1n, slot: undefined } as Leaf) : leaf));
}
