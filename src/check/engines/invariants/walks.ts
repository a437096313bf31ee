import { maxValueOf } from "../../../protocol/fhe-types";
import { Op } from "../../../replay/evm/opcodes";
import { addressesIn, type Call, type Leaf, mapLeaves } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import { fits } from "../../facts/abi/shapes";
import type { Caller } from "../calls/search/caller";
import { chance, chooseAmong, pickLate } from "../calls/search/choice";
import type { Position } from "../calls/search/executor";
import { Parties } from "../calls/search/parties";
import { progressOf, wantsAnotherSender } from "../calls/search/retrier";
import { withOtherAmounts } from "../calls/search/variations";
import { INVARIANT_WALK, LIMITS } from "../calls/search/weights";
import type { Execution } from "../calls/world/execution";
import type { TargetFunction } from "./scope";
import type { InvariantLog } from "./search-log";

const HOUR = 3600;
const WAITS = [HOUR, 24 * HOUR, 30 * 24 * HOUR, 365 * 24 * HOUR];
const SCALES = [2n, 10n, 100n, 100n, 1000n, 10n ** 6n, 10n ** 18n];
/** For the retrier: with the calls that one needs first, and with other arguments alone. */
const [WITH_PREREQUISITES, ALONE] = [1, LIMITS.tries.length - 1].map((level) => ({ level, keepsSender: true }));

/**
 * The random part of an invariant's search. A rule's bug shows in a few calls, but an invariant often breaks only when
 * several accounts have gone through every stage. So these walks are long, and take a step for one account after another.
 */
export class Walks<Failure> {
  private readonly parties: Parties;
  /** The functions that have been seen to stop another for everyone, as the end of an auction stops bids. */
  private readonly closers = new Set<ContractFunction>();
  private readsClock = false;
  /** The few amounts of one walk, if it keeps to some. They then meet each other exactly, and cover each other. */
  private amounts?: bigint[];
  /** The accounts that one walk is about. With few, each goes further. */
  private accounts: string[] = [];

  constructor(
    private readonly caller: Caller,
    private readonly log: InvariantLog<Failure>,
  ) {
    this.parties = new Parties(caller.world, caller.generator, log.observations);
  }

  /** Goes on until the log ends it, or until no call is allowed. */
  async take(starts: Position[]): Promise<void> {
    const { caller, log } = this;
    const { executor, draws } = caller;
    for (let idle = 0; idle < INVARIANT_WALK.idle;) {
      const { made } = log;
      const kept = chance(draws, INVARIANT_WALK.fromCorpus) ? pickLate(draws, executor.corpus) : undefined;
      const from = kept !== undefined && kept.calls.length < LIMITS.walkFrom ? kept : draws.pick(starts);
      log.observations.failures.clear();
      if (await executor.goTo(from)) await this.walk();
      await log.tryOtherInputs(from.calls.length);
      idle = log.made === made ? idle + 1 : 0;
    }
  }

  private async walk(): Promise<void> {
    const { log, caller } = this;
    const { world, draws } = caller;
    const scale = draws.pick([...SCALES, ...log.scope.amountsOfTest()]);
    this.amounts = chance(draws, INVARIANT_WALK.fewAmounts)
      ? [scale, scale, scale, scale / 2n, scale / 2n, 2n * scale, 1n]
      : undefined;
    // A function that ends everything, as a pause does, would cut most walks short. So each walk leaves some out.
    const left = new Set(log.scope.functions().flatMap(({ fn }) => (chance(draws, INVARIANT_WALK.leaveOut) ? fn : [])));
    this.accounts = this.someAccounts(draws.pick(INVARIANT_WALK.accounts));
    const closing = draws.below(INVARIANT_WALK.latestClosing);
    const forAll = draws.pick(INVARIANT_WALK.forAll);
    /** The functions that have reverted since the last call that succeeded, and how often each has been chosen. */
    const blocked = new Set<ContractFunction>();
    const turns = new Map<ContractFunction, number>();
    for (let step = 0; step < INVARIANT_WALK.steps && world.depth < INVARIANT_WALK.calls; step++) {
      const isHeldBack = (fn: ContractFunction): boolean =>
        blocked.has(fn) || left.has(fn) || (step < closing && this.closers.has(fn));
      const changed = new Set(
        world.madeUp
          .slice(-1)
          .flatMap(({ trace }) => [...trace.writes.values()].map((write) => world.variableOf(write, trace))),
      );
      const buildsOn = (fn: ContractFunction): number =>
        log.observations.readsAny(fn, changed) ? INVARIANT_WALK.buildsOn : 1;
      const weightOf = (each: TargetFunction): number =>
        isHeldBack(each.fn) ? 0 : (this.weightOf(each, step) * buildsOn(each.fn)) / (1 + (turns.get(each.fn) ?? 0));
      const chosen = chooseAmong(
        draws,
        log.scope.functions().map((each) => [weightOf(each), each]),
      );
      if (chosen === undefined) continue;
      const { depth } = world;
      turns.set(chosen.fn, (turns.get(chosen.fn) ?? 0) + 1);
      const isMinor =
        !log.scope.isNear(chosen.address) || (log.scope.serves(chosen.address) && !log.observations.usesFhe(chosen.fn));
      const isForAll = !isMinor && chance(draws, forAll);
      const accounts = [...this.accounts];
      do {
        const sent = await this.callFor(chosen, accounts.splice(draws.below(accounts.length), 1)[0]);
        if (sent?.ok && !log.scope.serves(chosen.address))
          await this.followUp(sent, INVARIANT_WALK.followUp[isForAll ? "forAll" : "once"]);
      } while (isForAll && accounts.length > 0);
      if (world.depth > depth) blocked.clear();
      else blocked.add(chosen.fn);
    }
  }

  private someAccounts(count: number): string[] {
    const left = [...this.log.scope.actors.accounts];
    return Array.from(
      { length: Math.min(count, left.length) },
      () => left.splice(this.caller.draws.below(left.length), 1)[0],
    );
  }

  /** Many bugs take a call at the limit of what it may do, or the same call twice. */
  private async followUp(first: Execution, chances: { vary: number; again: number }): Promise<void> {
    const { generator, retrier, draws } = this.caller;
    const { fn } = first.call!;
    const turned = retrier.mutator.afterSuccess(first);
    const isThorough = turned.length > 0 && this.log.admits(`limit ${fn.id}`, INVARIANT_WALK.limits);
    const sent =
      isThorough || chance(draws, chances.vary)
        ? await this.varied(first, isThorough || chance(draws, 50) ? turned : [])
        : first;
    if (sent === undefined) return;
    const again = { ...generator.unsigned(sent.call!), time: 0, emptyBlocks: undefined };
    for (let isWanted = isThorough || chance(draws, chances.again); isWanted;)
      isWanted = (await retrier.send(again))?.ok === true && chance(draws, chances.again);
  }

  /** Puts in a call's place one with a value that it was compared with, in the clear or else encrypted. */
  private async varied(sent: Execution, turned: Call[]): Promise<Execution | undefined> {
    const { world, generator, retrier, draws } = this.caller;
    const others = turned.length > 0 ? [...turned] : withOtherAmounts(sent, world, generator);
    if (others.length === 0) return sent;
    world.backTo(world.depth - 1);
    for (let turn = 0; turn < LIMITS.tries.at(-1)! && others.length > 0; turn++) {
      const other = await retrier.send(others.splice(draws.below(others.length), 1)[0]);
      if (other?.ok) return other;
    }
    return retrier.send(sent.call!);
  }

  /** The account is the sender. If the function is another's to call, that one names the account, as an owner would. */
  private async callFor({ address, fn }: TargetFunction, account: string): Promise<Execution | undefined> {
    const { caller, log } = this;
    const { world, retrier, draws } = caller;
    const known = log.observations.examplesOf(fn).flatMap(({ from }) => (world.actors.maySend(from) ? from : []));
    const usual = draws.pick(known.length > 0 ? known : log.scope.actors.senders);
    let sent = world.actors.maySend(account) ? await retrier.send(this.callOf(fn, address, account)) : undefined;
    if (!sent?.ok && usual !== account) {
      const other = await retrier.send(this.callOf(fn, address, usual, account));
      const isRefusedSender =
        sent === undefined || (other !== undefined && progressOf(other) > progressOf(sent) && wantsAnotherSender(sent));
      // One that could make the call for itself must not take every turn.
      if (other?.ok && !isRefusedSender && !addressesIn(other.call!).includes(account)) world.backTo(world.depth - 1);
      else if (other?.ok || isRefusedSender) sent = other;
    }
    if (sent?.ok === false) {
      this.noteCloser(sent);
      // What another contract wants first, such as an approval, is no stage that the walk should reach by itself.
      const isOthers = sent.trace.stop?.message.address !== address;
      sent = await caller.attempt(
        sent.call!,
        isOthers || chance(draws, INVARIANT_WALK.prerequisites) ? WITH_PREREQUISITES : ALONE,
      );
    }
    this.readsClock ||= sent?.trace.machine.lookedAt.has(Op.TIMESTAMP) === true;
    return sent;
  }

  private noteCloser({ call, trace }: Execution): void {
    const load = trace.loads.findLast(({ after }) => after < (trace.stop?.after ?? 0));
    const writer =
      load && trace.paths.of(load).keys.length === 0
        ? this.caller.world.provenance.authors.get(load.key)?.call
        : undefined;

    if (
      writer?.fn &&
      writer.fn !== call!.fn &&
      !this.log.observations.hasEnabled(writer.fn, call!.fn, this.caller.world.variableOf(load!, trace))
    )
      this.closers.add(writer.fn);
  }

  /** @param named The account that its arguments are to mean. */
  private callOf(fn: ContractFunction, to: string, from: string, named?: string): Call {
    const { generator, draws } = this.caller;
    const { amounts } = this;
    const others = (this.accounts.length > 1 ? this.accounts : this.log.scope.actors.accounts).filter(
      (account) => account !== from,
    );
    const other = named ?? draws.pick(others) ?? from;
    const made = chance(draws, INVARIANT_WALK.typical) ? generator.typical(fn, to, from) : generator.call(fn, to, from);
    const aimed = this.parties.combinations(made, other);
    let call = named
      ? aimed[0]
      : chance(draws, INVARIANT_WALK.amongAccounts)
        ? draws.pick([aimed[0], aimed[0], draws.pick(aimed)])
        : made;
    if (amounts !== undefined) {
      const fitting = (leaf: Leaf, word: bigint): Leaf | undefined =>
        (leaf.kind === "input" ? word <= maxValueOf(leaf.shape.encrypted!) : fits(leaf.shape, word))
          ? ({ ...leaf, word } as Leaf)
          : undefined;
      call = mapLeaves(call, (leaf) => (generator.isSum(fn, leaf.shape) && fitting(leaf, draws.pick(amounts))) || leaf);
      if (fn.isPayable) call.value = draws.pick(amounts);
    }
    return this.readsClock && chance(draws, INVARIANT_WALK.wait)
      ? { ...call, time: call.time + draws.pick(WAITS) }
      : call;
  }

  private weightOf({ address, fn }: TargetFunction, step: number): number {
    const { scope, tallies } = this.log;
    const { made = 0, succeeded = 0 } = tallies.get(fn) ?? {};
    // One that has seldom succeeded needs more tries, but one that never does must not take them all.
    const need =
      succeeded === 0 ? 2 / (1 + made / INVARIANT_WALK.hopeless) : 1 + INVARIANT_WALK.seldom / (1 + succeeded);
    const turn = scope.serves(address)
      ? INVARIANT_WALK.serving[step < INVARIANT_WALK.firstSteps ? "first" : "later"]
      : 1;
    return scope.closenessOf(address) * need * turn;
  }
}
