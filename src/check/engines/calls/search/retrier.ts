import { toAddress } from "../../../../replay/evm/machine";
import { looksLikeAddress } from "../../../../sources/storage/slot-path";
import { type Call, callKey, type Leaf, leavesOf, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { fits, isAmount } from "../../../facts/abi/shapes";
import { isStrangers, STRANGER } from "../../../facts/actors";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import type { Executor } from "./executor";
import { type CallGenerator, MOST_VALUE } from "./generator";
import { Mutator, type Prerequisite } from "./mutator";
import { type Observations, SENDER } from "./observations";
import { type Send, supply, withTokensSent } from "./supplies";
import { LIMITS } from "./weights";

export interface Attempt {
  /** How many calls wait for this one. */
  level?: number;
  /** Set where the point of the call is who sends it. */
  keepsSender?: boolean;
  /** Set to have it judged even if it does nothing new. */
  isJudged?: boolean;
}

/** Tries one call until it succeeds: mutates what made it revert, and makes the calls that it needs first. */
export class Retrier {
  readonly mutator: Mutator;

  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly observations: Observations,
    private readonly executor: Executor,
  ) {
    this.mutator = new Mutator(world, generator, observations);
  }

  /** With its decryptions and its tokens, and no other help. */
  async send(call: Call, isJudged?: boolean): Promise<Execution | undefined> {
    const { world } = this;
    const send: Send = (each) => this.executor.send(each, isJudged);
    const first = await send(call);
    const sent = first && (await supply(first, world, send));
    return sent?.ok === false && !world.givesFunds ? withTokensSent(sent, world, send) : sent;
  }

  /** Gives the try that came furthest. If that reverted, the world is as it was. */
  async attempt(call: Call, attempt: Attempt = {}): Promise<Execution | undefined> {
    const { depth } = this.world;
    let best = await this.send(call, attempt.isJudged);
    for (let passed = 0; best?.ok === false && passed < LIMITS.checksPassed; passed++) {
      const further = await this.pastCheck(best, attempt);
      if (further === best) break;
      best = further;
    }
    if (!best?.ok) this.world.backTo(depth);
    return best;
  }

  /** Gives `failed` again if nothing takes the call further. */
  private async pastCheck(failed: Execution, attempt: Attempt): Promise<Execution | undefined> {
    const { world, observations } = this;
    const { level = 0, keepsSender, isJudged } = attempt;
    const { fn, from } = failed.call!;
    const place = failed.trace.branches[progressOf(failed) - 1];
    const check = [fn.id, place, isStrangers(from), keepsSender, level > 0, observations.writerCount].join();
    const failures = observations.failures.get(check) ?? 0;
    if (failures === LIMITS.failuresAtACheck || (keepsSender && wantsAnotherSender(failed))) return failed;

    const { depth } = world;
    const isDeepest = level + 1 === LIMITS.tries.length;
    const tried = new Set([keyOf(failed.call!)]);
    let left = LIMITS.tries[level];
    for (const mutation of this.mutator.afterRevert(failed)) {
      const isCall = "fn" in mutation;
      const isOtherSender = isCall && mutation.from !== from;
      if (isCall ? tried.has(keyOf(mutation)) || (isOtherSender && keepsSender) : isDeepest) continue;
      if (left-- === 0) break;
      if (isCall) tried.add(keyOf(mutation));
      const next = isCall ? mutation : await this.afterWriter(failed, mutation, level);
      // Another sender may first have to pass the checks that this one has passed.
      const sent =
        isOtherSender && !isDeepest
          ? await this.attempt(next!, { level: level + 1, keepsSender: true, isJudged })
          : next && (await this.send(next, isJudged));
      if (next !== undefined && (sent === undefined || isFurther(sent, failed, !isCall))) return sent;
      world.backTo(depth);
    }
    observations.failures.set(check, failures + 1);
    return failed;
  }

  /** Makes a call that is known to change the variable, for the same keys if it can. Gives the call to try then. */
  private async afterWriter(failed: Execution, prerequisite: Prerequisite, level: number): Promise<Call | undefined> {
    const { load } = prerequisite;
    const first = this.callOf(prerequisite, failed);
    const sent = first && (await this.attempt(first, { level: level + 1 }));
    if (!sent?.ok) return undefined;
    const path = failed.trace.paths.of(load);
    const written = [...sent.trace.writes.values()]
      .filter((write) => write.address === load.address)
      .map((write) => sent.trace.paths.of(write))
      .filter((other) => other.mapping === path.mapping);
    const isSame = written.length === 0 || written.some(({ keys }) => keys.join() === path.keys.join());
    return (isSame ? undefined : this.mutator.withKeys(failed.call!, path.keys, written[0].keys)) ?? failed.call;
  }

  private callOf(
    { load, writer: { fn, sources }, wanted }: Prerequisite,
    { call, trace }: Execution,
  ): Call | undefined {
    const { world, generator } = this;
    const { keys } = trace.paths.of(load);
    const to = world.contracts.at(load.address) === fn.contract ? load.address : generator.instanceOf(fn.contract!);
    // Among the sources of a key, the arguments come after the sender. Anyone can give a key as an argument.
    const given = new Map(sources.flatMap((each, at) => (each.length > 0 ? [[each.at(-1)!, keys[at]] as const] : [])));
    const isAttacking = isStrangers(world.madeUp.at(-1)?.call!.from) || keys.includes(BigInt(STRANGER));
    // A record whose key the writer chooses, as from a counter, is its sender's.
    const makesOwnRecord = sources.length > 0 && given.size === 0;
    const account = makesOwnRecord ? call!.from : this.senderOf(fn, call!);
    const usual = isAttacking && !isStrangers(account) ? STRANGER : account;
    const from = given.has(SENDER) ? toAddress(given.get(SENDER)!) : usual;
    if (to === undefined || (from !== call!.from && from !== usual && !world.actors.maySend(from))) return undefined;

    const named = leavesOf(call!.args).filter((leaf) => leaf.kind === "word");
    const wordFor = ({ shape }: Leaf, at: number): bigint | undefined => {
      const isSetting = !generator.isId(fn, shape) && (isAmount(shape) || /^(bool|enum)/.test(shape.internalType));
      const isFlag = shape.type === "bool";
      if (given.has(at)) return given.get(at);
      if (isSetting) return isFlag === fn.shapes.some(({ type }) => type === "bool") ? wanted : undefined;
      // Arguments of the same name most often mean the same thing.
      return named.find((other) => other.shape.name === shape.name)?.word;
    };
    const first = mapLeaves(generator.typical(fn, to, from), (leaf, at) => {
      const word = leaf.kind === "word" ? wordFor(leaf, at) : undefined;
      return word !== undefined && fits(leaf.shape, word) ? wordLeaf(leaf.shape, word) : leaf;
    });
    const isPaid = fn.isPayable && wanted !== undefined && wanted > first.value && wanted <= MOST_VALUE;
    return isPaid ? { ...first, value: wanted } : first;
  }

  /** One who has been let in before, if this world has it. */
  private senderOf(fn: Call["fn"], waiting: Call): string {
    const example = this.observations.examplesOf(fn).find(({ from }) => this.world.actors.maySend(from));
    return example?.from ?? waiting.from;
  }
}

export function progressOf({ ok, trace }: Execution): number {
  return ok ? Infinity : (trace.stop?.after ?? 0);
}

/** @param mayBeNearer Whether a count that has come nearer to what the same check wants is a gain. */
function isFurther(sent: Execution, failed: Execution, mayBeNearer: boolean): boolean {
  const [gap, oldGap] = [sent, failed].map(({ trace }) => {
    const { a = 0n, b = 0n } = trace.lastCheck() ?? {};
    return a < b ? b - a : a - b;
  });
  // Both halves of `a && b` end in the same branches.
  const looks = ({ trace }: Execution): number => trace.comparisons.length + trace.loads.length;
  const gain = progressOf(sent) - progressOf(failed) || looks(sent) - looks(failed);
  return gain > 0 || (gain === 0 && mayBeNearer && gap < oldGap && oldGap >> 128n === 0n);
}

export function wantsAnotherSender({ call, trace }: Execution): boolean {
  const { a = 0n, b = 0n } = trace.lastCheck() ?? {};
  // Another contract may compare the caller with the one that has called it, before it looks for an approval.
  const isOwnCheck = trace.stop?.message.sender === call!.from;
  return isOwnCheck && a !== b && [a, b].every(looksLikeAddress) && [a, b].includes(BigInt(call!.from));
}

function keyOf(call: Call): string {
  return `${callKey(call)} ${call.time} ${call.emptyBlocks}`;
}
