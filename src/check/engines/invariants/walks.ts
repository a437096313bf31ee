import { Op } from "../../../replay/evm/opcodes";
import { addressesIn, type Call, withAccount } from "../../facts/abi/calls";
import type { Caller } from "../calls/search/caller";
import { chance, chooseAmong, pickLate } from "../calls/search/choice";
import type { Position } from "../calls/search/executor";
import { Parties } from "../calls/search/parties";
import { Repeater } from "../calls/search/repeater";
import { withOtherAmounts } from "../calls/search/variations";
import { INVARIANT_WALK, LIMITS } from "../calls/search/weights";
import type { Execution } from "../calls/world/execution";
import type { TargetFunction } from "./scope";
import type { InvariantLog } from "./search-log";

const HOUR = 3600;
const WAITS = [HOUR, 24 * HOUR, 30 * 24 * HOUR, 365 * 24 * HOUR];

/**
 * The random part of an invariant's search. A rule's bug shows in a few calls, but an invariant often breaks only when
 * several accounts have gone through every stage. So these walks are long, and take a step for one account after another.
 */
export class Walks<Failure> {
  private readonly repeater: Repeater;
  private readsClock = false;

  constructor(
    private readonly caller: Caller,
    private readonly log: InvariantLog<Failure>,
    private readonly start: Position,
  ) {
    const { world, generator, retrier, executor } = caller;
    this.repeater = new Repeater(world, generator, new Parties(world, generator, log.observations), retrier, executor);
  }

  /** Goes on until the log ends it, or until no call is allowed. */
  async take(): Promise<void> {
    const { caller, log } = this;
    const { executor, draws } = caller;
    for (let idle = 0; idle < INVARIANT_WALK.idle;) {
      const { made } = log;
      const kept = chance(draws, INVARIANT_WALK.fromCorpus) ? pickLate(draws, executor.corpus) : undefined;
      const from = kept !== undefined && kept.calls.length < LIMITS.walkFrom ? kept : this.start;
      log.observations.failures.clear();
      if (await executor.goTo(from)) await this.walk();
      await log.tryOtherInputs(from.calls.length);
      idle = log.made === made ? idle + 1 : 0;
    }
  }

  private async walk(): Promise<void> {
    const { log, caller } = this;
    const { world, draws } = caller;
    // A function that ends everything, as a pause does, would cut most walks short. So each walk leaves some out.
    const left = new Set(log.scope.functions().flatMap(({ fn }) => (chance(draws, INVARIANT_WALK.leaveOut) ? fn : [])));
    for (let step = 0; step < INVARIANT_WALK.steps && world.depth < INVARIANT_WALK.calls; step++) {
      const options = log.scope.functions().filter(({ fn }) => !left.has(fn));
      const chosen = chooseAmong(
        draws,
        options.map((each) => [this.weightOf(each), each]),
      );
      const sent = chosen && (await caller.attempt(this.callOf(chosen), { level: 1 }));
      if (sent?.ok) await this.followUp(sent);
    }
  }

  private async followUp(sent: Execution): Promise<void> {
    const { world, generator, retrier, draws } = this.caller;
    const { lookedAt } = sent.trace.machine;
    this.readsClock ||= lookedAt.has(Op.TIMESTAMP);
    const call = { ...generator.unsigned(sent.call!), time: 0, emptyBlocks: undefined };
    const instead = async (others: Call[]): Promise<void> => {
      if (others.length === 0) return;
      world.backTo(world.depth - 1);
      if (!(await retrier.send(draws.pick(others)))?.ok) await retrier.send(sent.call!);
    };
    const ways = INVARIANT_WALK.next;
    await chooseAmong<(() => Promise<unknown>) | undefined>(draws, [
      [ways.nothing, undefined],
      [ways.again, () => retrier.send(call)],
      [ways.forOthers, () => this.repeatForOthers(call)],
      [ways.turned, () => instead(retrier.mutator.afterSuccess(sent))],
      [ways.otherAmount, () => instead(withOtherAmounts(sent, world, generator))],
    ])?.();
  }

  /** The account that the call is for is its sender, unless only that one may make it. */
  private async repeatForOthers(call: Call): Promise<void> {
    const { draws } = this.caller;
    const { accounts } = this.log.scope.actors;
    const named = addressesIn(call).find((address) => accounts.includes(address));
    const others = accounts.filter((account) => account !== call.from || named !== undefined);
    while (others.length > 0) {
      const [account] = others.splice(draws.below(others.length), 1);
      const asSender = await this.repeater.repeatFor(call, call.from, account);
      if (!asSender && named !== undefined)
        await this.caller.retrier.send({ ...withAccount(call, named, account), from: call.from });
    }
  }

  private callOf({ address, fn }: TargetFunction): Call {
    const { world, generator, draws } = this.caller;
    const sender = draws.pick(this.log.scope.actors.senders);
    const made = chance(draws, INVARIANT_WALK.typical)
      ? generator.typical(fn, address, sender)
      : generator.call(fn, address);
    const call = world.actors.maySend(made.from) ? made : withAccount(made, made.from, sender);
    return this.readsClock && chance(draws, INVARIANT_WALK.wait)
      ? { ...call, time: call.time + draws.pick(WAITS) }
      : call;
  }

  private weightOf({ address, fn }: TargetFunction): number {
    const { made = 0, succeeded = 0 } = this.log.tallies.get(fn) ?? {};
    // One that has seldom succeeded needs more tries, but one that never does must not take them all.
    const need =
      succeeded === 0 ? 2 / (1 + made / INVARIANT_WALK.hopeless) : 1 + INVARIANT_WALK.seldom / (1 + succeeded);
    return this.log.scope.closenessOf(address) * need;
  }
}
