import { type Call, isSameCall, mapLeaves } from "../../facts/abi/calls";
import { isAmount } from "../../facts/abi/shapes";
import { shrinkCalls, unlessDropped } from "../calls/shrinking";
import type { StartingPoint } from "../calls/starting-points";
import type { Breach } from "./oracle";
import type { InvariantLog } from "./search-log";

/** The same breach with the fewest and plainest calls that were found to show it. */
export async function shrinkBreach<Failure>(
  first: Breach<Failure>,
  log: InvariantLog<Failure>,
  point: StartingPoint,
): Promise<Breach<Failure>> {
  const { oracle, trials, scope, observations } = log;
  const { world } = scope;
  const breachAfter = async (calls: Call[]): Promise<Breach<Failure> | undefined> => {
    if (!(await world.goTo([...point.blocks, ...calls]))) return undefined;
    return log.takesGifts || world.madeUp.every((sent) => !scope.giftedBy(sent)) ? oracle.check() : undefined;
  };
  // Fewer calls may do with larger inputs, as one loan does for two.
  const withOtherInputs = async (calls: Call[]): Promise<Breach<Failure> | undefined> => {
    const asItIs = await breachAfter(calls);
    const other = asItIs || world.madeUp.length < calls.length ? undefined : await trials.breaking(calls.length - 1);
    return asItIs ?? (other && breachAfter(other));
  };
  const shrunk = (found: Breach<Failure>): Promise<Breach<Failure>> =>
    shrinkCalls({ found, calls: found.calls, retry: breachAfter }, point, world, observations);

  let best = first;
  for (let isBetter = best.calls.length > 0; isBetter;) {
    best = await shrunk(best);
    let better: Breach<Failure> | undefined;
    for (const calls of shorter(best.calls)) better ??= await unlessDropped(() => withOtherInputs(calls));
    // Amounts that must match each other can only become 1 together.
    const ones = best.calls.map(withOnes);
    if (ones.some((call, at) => !isSameCall(call, best.calls[at])))
      better ??= await unlessDropped(() => breachAfter(ones));
    isBetter = better !== undefined;
    best = better ?? best;
  }
  return best;
}

/** Without one call, which may be the last: the invariant may fail sooner once others have been left out. */
function shorter(calls: Call[]): Call[][] {
  return calls.length < 2 ? [] : calls.map((_, at) => calls.toSpliced(at, 1)).reverse();
}

function withOnes(call: Call): Call {
  return mapLeaves(call, (leaf) =>
    isAmount(leaf.shape) && "word" in leaf && leaf.word > 1n && !("slot" in leaf && leaf.slot)
      ? { ...leaf, word: 1n }
      : leaf,
  );
}
