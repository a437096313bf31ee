import { toAddress } from "../../../../replay/evm/machine";
import { Op } from "../../../../replay/evm/opcodes";
import { looksLikeAddress } from "../../../../sources/storage/slot-path";
import {
  type Argument,
  type Call,
  type Leaf,
  leavesOf,
  mayBeTime,
  withAccount,
  withLeaf,
  type WordLeaf,
  wordLeaf,
} from "../../../facts/abi/calls";
import { fits } from "../../../facts/abi/shapes";
import { ACCOMPLICE, STRANGER } from "../../../facts/actors";
import type { Execution } from "../world/execution";
import type { Comparison, Load } from "../world/tracer";
import type { World } from "../world/world";
import type { Weighted } from "./choice";
import { type CallGenerator, MOST_VALUE } from "./generator";
import type { Observations, Writer } from "./observations";
import { AMOUNTS, LIMITS, MUTATION } from "./weights";

/** A call that changes a slot which another has read. */
export interface Prerequisite {
  load: Load;
  writer: Writer;
  /** What its numbers and flags should be, if not the typical ones. */
  wanted?: bigint;
}

/** Another try at a call: with something changed, or after a prerequisite. */
export type Mutation = Call | Prerequisite;

type Guess<Kind = Call> = Weighted<Kind>;

const LONGEST_LIST = 12;
/** A year, in seconds or in blocks. */
const LONGEST_WAIT = 31_622_400n;
const DAY = 86_400n;

/** Guesses, from the words that a call looked at, what would take it another way. */
export class Mutator {
  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly observations: Observations,
  ) {}

  /** For a call that reverted, the likeliest first. What it looked at last is the likeliest cause. */
  afterRevert(sent: Execution): Mutation[] {
    const { call, trace } = sent;
    const end = trace.stop?.after ?? 0;
    const lastOf = <Clue extends { after: number }>(clues: Clue[], guess: (clue: Clue) => Array<Guess<Mutation>>) =>
      clues
        .filter(({ after }) => after < end)
        .slice(-LIMITS.clues)
        .reverse()
        .flatMap((clue) =>
          guess(clue).map(([weight, each]): Guess<Mutation> => [weight / (end - clue.after) ** 2, each]),
        );
    const isTelling = ({ a, b, after }: Comparison): boolean =>
      after >= end - 2 || this.isInCall(call!, a) || this.isInCall(call!, b);
    const guesses = [
      ...lastOf(trace.comparisons.filter(isTelling), (comparison) => this.turning(sent, comparison)),
      ...lastOf(trace.loads, (load) => [...this.prerequisites(sent, load), ...this.withOtherKeys(sent, load)]),
      ...this.withAnyChange(call!).map((each): Guess => [MUTATION.any, each]),
    ];
    return guesses.sort(([a], [b]) => b - a).map(([, mutation]) => mutation);
  }

  /** For a call that succeeded: each of its comparisons with an argument, turned. */
  afterSuccess(sent: Execution): Call[] {
    const telling = sent.trace.comparisons.filter(
      ({ a, b }) => a !== b && [a, b].some((word) => word > 3n && this.isInCall(sent.call!, word)),
    );
    return telling.flatMap((comparison) => this.turning(sent, comparison)).map(([, call]) => call);
  }

  /** The call with other keys for those that it took from its sender and its arguments. */
  withKeys(call: Call, old: bigint[], keys: bigint[]): Call | undefined {
    let changed = this.world.withHandles(call);
    const unchanged = changed;
    const leaves = leavesOf(changed.args);
    for (const [position, key] of keys.entries()) {
      if (key === old[position]) continue;
      const at = leaves.findIndex(
        (leaf) => leaf.kind === "word" && leaf.word === old[position] && fits(leaf.shape, key),
      );
      if (at !== -1) changed = withLeaf(changed, at, wordLeaf(leaves[at].shape, key));
      else if (old[position] === BigInt(call.from) && this.maySend(call, key))
        changed = { ...changed, from: toAddress(key) };
    }
    return changed === unchanged ? undefined : changed;
  }

  private prerequisites({ call, trace }: Execution, load: Load): Array<Guess<Prerequisite>> {
    const variable = this.world.variableOf(load, trace);
    const { a, b } = trace.lastCheck() ?? {};
    const compared = a === load.word ? b : b === load.word ? a : undefined;
    const writers = this.observations.writersOf(variable).filter(({ fn }) => fn !== call!.fn && fn.contract);
    return writers.flatMap((writer) => {
      const weight = MUTATION.writer[this.observations.hasEnabled(writer.fn, call!.fn, variable) ? "proven" : "other"];
      // A setter may have to clear a flag, or to bring the number that was looked for.
      const hasFlag = writer.fn.shapes.some(({ type }) => type === "bool");
      const wanted = hasFlag ? [1n, 0n] : [undefined, ...(compared && compared >> 128n === 0n ? [compared] : [])];
      return wanted.map((each): Guess<Prerequisite> => [weight, { load, writer, wanted: each }]);
    });
  }

  /** Those under which the mapping has something, and then for a slot that may have to be empty, new ones. */
  private withOtherKeys({ call, trace }: Execution, load: Load): Guess[] {
    const { dictionary, actors } = this.world;
    const { keys, mapping } = trace.paths.of(load);
    const known = dictionary.keys.of(`${load.address} ${mapping}`).slice(-LIMITS.knownKeys).reverse();
    const newcomer = actors.newcomer ?? call!.from;
    const largest = (position: number): bigint =>
      known.reduce((most, each) => (each[position] > most ? each[position] : most), 0n);
    const unused = keys.map((key, position) => (looksLikeAddress(key) ? key : largest(position) + 1n));
    const weighted = (weight: number, calls: Array<Call | undefined>): Guess[] =>
      calls.flatMap((each): Guess[] => (each ? [[weight, each]] : []));
    const isSenders = call!.from !== STRANGER && keys.includes(BigInt(call!.from));
    const anew = [this.withKeys(call!, keys, unused), isSenders ? withAccount(call!, call!.from, newcomer) : undefined];
    return [
      ...weighted(
        MUTATION.knownKeys,
        known.map((each) => this.withKeys(call!, keys, each)),
      ),
      ...weighted(MUTATION.newKeys, load.word === 0n ? [] : anew),
    ];
  }

  private withAnyChange(call: Call): Call[] {
    const { generator } = this;
    const sender = call.from === STRANGER || call.to === undefined ? call.from : undefined;
    return [
      ...(call.fn.isPayable ? [0n, AMOUNTS.usual].map((value) => ({ ...call, value })) : []),
      ...leavesOf(call.args).map(({ shape }, at) => withLeaf(call, at, generator.leaf(shape, call))),
      { ...generator.call(call.fn, call.to, sender), code: call.code },
    ];
  }

  private turning(sent: Execution, { a, b }: Comparison): Guess[] {
    const guesses = [...this.replacing(sent, a, b), ...(a === b ? [] : this.replacing(sent, b, a))];
    if (guesses.length > 0 || a === b) return guesses;

    // What was compared was computed, perhaps as a sum with an argument or with the time.
    const call = sent.call!;
    const gap = a < b ? b - a : a - b;
    const shifted = leavesOf(call.args).flatMap((leaf, at) =>
      leaf.kind === "word" && leaf.shape.type.includes("int")
        ? [gap, gap + 1n, -gap]
            .filter((step) => fits(leaf.shape, leaf.word + step))
            .map((step): Guess => [MUTATION.shift, withLeaf(call, at, wordLeaf(leaf.shape, leaf.word + step))])
        : [],
    );
    const { lookedAt } = sent.trace.machine;
    const waits = [
      ...(lookedAt.has(Op.TIMESTAMP) ? [{ ...call, time: call.time + Number(gap) + 1 }] : []),
      ...(lookedAt.has(Op.NUMBER) ? [afterBlocks(call, gap + 1n)] : []),
    ];
    return [...(gap < LONGEST_WAIT ? waits : []).map((each): Guess => [MUTATION.wait, each]), ...shifted];
  }

  /** Puts `other`, or the number just past it, where the call has `own`. */
  private replacing({ call: sent, transaction, trace }: Execution, own: bigint, other: bigint): Guess[] {
    const call = sent!;
    const guesses: Guess[] = [];
    const near = passing(own, other);

    for (const [at, leaf] of leavesOf(this.world.withHandles(call).args).entries()) {
      if (leaf.kind !== "word" || leaf.word !== own) continue;
      const leaves = this.replacementsFor(leaf, other, call);
      const weight = MUTATION.argument[other === 0n && own !== 0n ? "toZero" : "other"];
      for (const each of leaves) guesses.push([weight, withLeaf(call, at, each)]);
    }
    if (own === BigInt(call.from) && call.from !== STRANGER) {
      const others = own === other ? this.world.actors.accounts.filter((each) => each !== call.from).slice(0, 2) : [];
      for (const from of others) guesses.push([MUTATION.argument.other, { ...call, from }]);
      if (own !== other && this.maySend(call, other))
        guesses.push([MUTATION.sender, { ...call, from: toAddress(other) }]);
    }
    if (own === call.value && call.fn.isPayable && other <= MOST_VALUE)
      for (const value of near) if (value >= 0n) guesses.push([MUTATION.value, { ...call, value }]);
    if (own === BigInt(call.time) && other >= own && mayBeTime(other, call.time))
      guesses.push([MUTATION.time, { ...call, time: Number(other) + 1 }]);
    const isBlock = own === BigInt(transaction.blockNumber!) && trace.machine.lookedAt.has(Op.NUMBER);
    if (isBlock && other >= own && other - own < 100n * LONGEST_WAIT)
      for (const number of near) if (number > own) guesses.push([MUTATION.time, afterBlocks(call, number - own)]);
    if (other <= LONGEST_LIST && call.args.some((arg) => isListOf(arg, own)))
      for (const length of near) guesses.push([MUTATION.length, this.resized(call, own, Number(length))]);
    return guesses;
  }

  private replacementsFor({ shape, word: own }: WordLeaf, other: bigint, call: Call): Leaf[] {
    const fitting = (words: bigint[]): Leaf[] =>
      words.filter((word) => fits(shape, word)).map((word) => wordLeaf(shape, word));
    if (own === other && own === BigInt(STRANGER)) return [wordLeaf(shape, BigInt(ACCOMPLICE))];
    if (shape.type.includes("int") && other >> 192n === 0n) {
      // A deadline that only just passes would leave no time for the calls after it.
      const later = mayBeTime(other, call.time) && own < other ? [other + DAY] : [];
      return fitting([...later, ...passing(own, other)]);
    }
    if (own !== other && other !== 0n) return fitting([other]);
    return [this.generator.leaf(shape, call), this.generator.leaf(shape, call)];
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
    return from !== STRANGER && looksLikeAddress(word) && this.world.actors.maySend(toAddress(word));
  }
}

/** The numbers that may turn a comparison of `own` with `other`. */
function passing(own: bigint, other: bigint): bigint[] {
  return own === other ? [own + 1n, own - 1n] : [other, other + (own < other ? 1n : -1n)];
}

function afterBlocks(call: Call, count: bigint): Call {
  return { ...call, emptyBlocks: (call.emptyBlocks ?? 0) + Number(count) };
}

function isListOf(arg: Argument, length: bigint): boolean {
  return (
    arg.kind === "parts" &&
    arg.shape.kind === "list" &&
    arg.shape.length === undefined &&
    BigInt(arg.parts.length) === length
  );
}
