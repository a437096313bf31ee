import type { Draws } from "../../../../circuit/draws";
import { toAddress } from "../../../../replay/evm/machine";
import { looksLikeAddress } from "../../../../sources/storage/slot-path";
import { type Argument, type Call, leavesOf, looksLikeTime, withLeaf, wordLeaf } from "../../../facts/abi/calls";
import { fits } from "../../../facts/abi/shapes";
import { ACCOMPLICE, STRANGER } from "../../../facts/actors";
import type { Execution } from "../world/execution";
import type { Comparison, Load } from "../world/tracer";
import type { World } from "../world/world";
import { firstOf, pickLate, type Weighted } from "./choice";
import { type CallGenerator, MOST_VALUE } from "./generator";
import { LIMITS, MUTATION } from "./weights";

/** Another try at a call: with something changed, or after a call that changes a slot which it read. */
export type Mutation = { call: Call; needs?: undefined } | { needs: Load };

type Way = Weighted<() => Mutation | undefined>;

const LONGEST_LIST = 12;
/** A year. */
const LONGEST_GUESSED_WAIT = 31_622_400n;

/** Guesses, from the words that a call looked at, what would take it another way. */
export class Mutator {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly draws: Draws,
  ) {}

  /** For a call that reverted. What it looked at last is the likeliest cause. */
  afterRevert({ call, trace }: Execution): Mutation | undefined {
    const end = trace.stop?.after ?? 0;
    const lastOf = <Clue extends { after: number }>(clues: Clue[], waysFor: (clue: Clue) => Way[]): Way[] =>
      clues
        .filter(({ after }) => after <= end)
        .slice(-LIMITS.clues)
        .flatMap((clue) => waysFor(clue).map(([weight, way]): Way => [weight / (1 + end - clue.after) ** 2, way]));
    const comparisons = trace.comparisons.filter(
      ({ a, b, after }) => after >= end - 2 || this.isInCall(call!, a) || this.isInCall(call!, b),
    );
    const ways = [
      ...lastOf(comparisons, (comparison) => this.turning(call!, comparison)),
      ...lastOf(trace.loads, (load): Way[] => [
        [MUTATION.writer, () => ({ needs: load })],
        [MUTATION.knownKeys, () => this.withKnownKeys(call!, load, trace)],
      ]),
    ];
    const total = ways.reduce((sum, [weight]) => sum + weight, 0);
    return firstOf(this.draws, [
      ...ways,
      [MUTATION.any.least + total * MUTATION.any.share, () => this.withAnyChange(call!)],
    ]);
  }

  /** For a call that succeeded: one of its comparisons, turned. */
  afterSuccess({ call, trace }: Execution): Call | undefined {
    const telling = trace.comparisons.filter(
      ({ a, b }) => a !== b && [a, b].some((word) => word > 3n && this.isInCall(call!, word)),
    );
    const mutation =
      telling.length > 0 ? firstOf(this.draws, this.turning(call!, this.draws.pick(telling))) : undefined;
    return mutation?.needs ? undefined : mutation?.call;
  }

  /** The call with other keys for those that it took from its sender and its arguments. */
  withKeys(call: Call, old: bigint[], keys: bigint[]): Call | undefined {
    let changed = this.world.withHandles(call);
    const unchanged = changed;
    const leaves = leavesOf(changed.args);
    for (const [position, key] of keys.entries()) {
      if (key === old[position]) continue;
      const places = [...leaves.entries()].filter(
        ([, leaf]) => leaf.kind === "word" && leaf.word === old[position] && fits(leaf.shape, key),
      );
      const isSender = old[position] === BigInt(call.from) && this.maySend(call, key);
      // Where two are equal, either may be the one.
      const place = places.at(this.draws.below(places.length + Number(isSender)));
      if (place !== undefined) changed = withLeaf(changed, place[0], wordLeaf(place[1].shape, key));
      else if (isSender) changed = { ...changed, from: toAddress(key) };
    }
    return changed === unchanged ? undefined : changed;
  }

  private withKnownKeys(call: Call, load: Load, { paths }: Execution["trace"]): Mutation | undefined {
    const path = paths.of(load);
    const keys = pickLate(this.draws, this.world.dictionary.keys.of(`${load.address} ${path.mapping}`));
    const changed = keys && this.withKeys(call, path.keys, keys);
    return changed && { call: changed };
  }

  private withAnyChange(call: Call): Mutation {
    const leaves = leavesOf(call.args);
    const at = this.draws.below(leaves.length + 1);
    if (at < leaves.length) return { call: withLeaf(call, at, this.generator.leaf(leaves[at].shape, call)) };
    const sender = call.from === STRANGER || call.to === undefined ? call.from : undefined;
    return { call: { ...this.generator.call(call.fn, call.to, sender), code: call.code } };
  }

  private turning(call: Call, { a, b }: Comparison): Way[] {
    const ways = [...this.replacing(call, a, b), ...(a === b ? [] : this.replacing(call, b, a))];
    if (ways.length > 0 || a === b) return ways;

    // What was compared was computed, perhaps as a sum with an argument or with the time.
    const gap = a < b ? b - a : a - b;
    const shifted = (): Mutation | undefined => {
      const at = this.draws.below(leavesOf(call.args).length);
      const leaf = leavesOf(call.args).at(at);
      const word =
        leaf?.kind === "word" && leaf.shape.type.includes("int")
          ? leaf.word + this.draws.pick([gap, gap + 1n, -gap])
          : -1n;
      return leaf && fits(leaf.shape, word) ? { call: withLeaf(call, at, wordLeaf(leaf.shape, word)) } : undefined;
    };
    const isWait = gap > 8n && gap < LONGEST_GUESSED_WAIT;
    return [
      [MUTATION.shift, shifted],
      [isWait ? MUTATION.wait : 0, () => ({ call: { ...call, time: call.time + Number(gap) + 1 } })],
    ];
  }

  /** Puts `other`, or the number just past it, where the call has `own`. */
  private replacing(call: Call, own: bigint, other: bigint): Way[] {
    const { draws, generator } = this;
    const ways: Way[] = [];
    const near = (): bigint =>
      own === other ? own + draws.pick([1n, 1n, -1n]) : other + draws.pick([0n, own < other ? 1n : -1n]);
    const add = (weight: number, change: () => Call | false): void => {
      const way = (): Mutation | undefined => {
        const changed = change();
        return changed ? { call: changed } : undefined;
      };
      ways.push([weight, way]);
    };

    for (const [at, leaf] of leavesOf(this.world.withHandles(call).args).entries()) {
      if (leaf.kind !== "word" || leaf.word !== own) continue;
      const { shape } = leaf;
      const isNumber = shape.type.includes("int") && other >> 192n === 0n;
      add(MUTATION.argument, () => {
        if (own === other && own === BigInt(STRANGER)) return withLeaf(call, at, wordLeaf(shape, BigInt(ACCOMPLICE)));
        if (!isNumber && (own === other || other === 0n)) return withLeaf(call, at, generator.leaf(shape, call));
        const word = isNumber ? near() : other;
        return fits(shape, word) && withLeaf(call, at, wordLeaf(shape, word));
      });
    }
    if (own === BigInt(call.from) && own === other)
      add(MUTATION.argument, () => call.from !== STRANGER && { ...call, from: generator.account() });
    else if (own === BigInt(call.from))
      add(MUTATION.sender, () => this.maySend(call, other) && { ...call, from: toAddress(other) });
    if (own === call.value && call.fn.isPayable && other <= MOST_VALUE) {
      add(MUTATION.value, () => ({ ...call, value: own === other ? own + 1n : other + BigInt(draws.below(4) === 0) }));
    }
    if (own === BigInt(call.time) && other >= own && looksLikeTime(other, call.time))
      add(MUTATION.time, () => ({ ...call, time: Number(other) + 1 }));
    if (other <= LONGEST_LIST && call.args.some((arg) => isListOf(arg, own)))
      add(MUTATION.length, () => this.resized(call, own, Number(near())));
    return ways;
  }

  private resized(call: Call, old: bigint, length: number): Call {
    const resize = (arg: Argument): Argument =>
      isListOf(arg, old) ? this.generator.argument(arg.shape, call, Math.max(0, length)) : arg;
    return { ...call, args: call.args.map(resize) };
  }

  private isInCall({ from, args, value, time }: Call, word: bigint): boolean {
    if (word === BigInt(time) || (word === value && value !== 0n) || word === BigInt(from)) return true;
    return leavesOf(args).some((leaf) => leaf.kind === "word" && leaf.word === word);
  }

  private maySend({ from }: Call, word: bigint): boolean {
    return from !== STRANGER && looksLikeAddress(word) && this.world.actors.has(toAddress(word));
  }
}

function isListOf(arg: Argument, length: bigint): boolean {
  return (
    arg.kind === "parts" &&
    arg.shape.kind === "list" &&
    arg.shape.length === undefined &&
    BigInt(arg.parts.length) === length
  );
}
