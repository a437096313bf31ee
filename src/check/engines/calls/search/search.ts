import type { Draws } from "../../../../circuit/draws";
import { type Call, withAccount } from "../../../facts/abi/calls";
import { type ContractFunction, functionsOf } from "../../../facts/abi/functions";
import { STRANGER } from "../../../facts/actors";
import type { Quota } from "../../../model/quota";
import type { Target } from "../world/contracts";
import type { Execution } from "../world/execution";
import type { SequenceItem, World } from "../world/world";
import { Attacker } from "./attacker";
import { chance, chooseAmong, pickLate } from "./choice";
import { largeStoresIn } from "./coverage";
import type { Executor } from "./executor";
import { CallGenerator } from "./generator";
import type { Observations } from "./observations";
import { Retrier } from "./retrier";
import { repeatedBy, variationsOf, withLargest } from "./variations";
import { LIMITS, WALK } from "./weights";

/** What a search is told by the campaign that it is a part of. */
export interface Schedule {
  observations: Observations;
  /** Whether this contract has had its share of calls. */
  isSpent(): boolean;
  /** How much a function deserves the next call. */
  weightOf(fn: ContractFunction): number;
  mayUseFhe(fn: ContractFunction): boolean;
  admits: Quota;
  noteStop(sent: Execution): void;
}

/** Makes calls to one contract, from one state. */
export class Search {
  readonly generator: CallGenerator;
  readonly retrier: Retrier;
  private readonly attacker: Attacker;
  /** The contracts that this one has been seen to call. */
  private readonly neighbours: Target[] = [];

  constructor(
    private readonly world: World,
    private readonly executor: Executor,
    private readonly schedule: Schedule,
    private readonly draws: Draws,
  ) {
    this.generator = new CallGenerator(world, schedule.observations, draws);
    this.retrier = new Retrier(world, this.generator, schedule.observations, draws, executor.send);
    this.attacker = new Attacker(world, this.generator, this.retrier, schedule);
  }

  async run(target: Target): Promise<void> {
    const { world, executor, schedule, draws } = this;
    const start = world.sequence;
    executor.corpus = [];
    await this.varyTests(target, start);
    // Each function that is new comes once, to show what it writes.
    const firsts = [start];
    for (const fn of functionsOf(target.contract).filter(
      (each) => schedule.observations.examplesOf(each).length === 0,
    )) {
      await world.goTo(start);
      const sent = await this.retrier.attempt(this.generator.call(fn, target.address));
      if (sent !== undefined) schedule.noteStop(sent);
      if (sent?.ok) firsts.push(world.sequence);
    }
    for (const sequence of firsts) {
      await world.goTo(sequence);
      await this.attacker.after(target, sequence === start ? world.transactions.slice(-LIMITS.sequence) : world.madeUp);
    }
    for (const sequence of firsts.slice(1))
      await this.fillToMaximum(target, sequence.slice(0, -1), sequence.at(-1) as Call);
    while (!schedule.isSpent()) {
      const base = (chance(draws, WALK.fromCorpus) && pickLate(draws, executor.corpus)) || start;
      await world.goTo(base.length - start.length < LIMITS.sequence ? base : start);
      await this.walk(target);
    }
  }

  private async varyTests(target: Target, start: SequenceItem[]): Promise<void> {
    const { world, schedule } = this;
    const tested = world.transactions.filter(({ call }) => call?.to === target.address);
    for (const sent of new Map(tested.map((each) => [each.call!.fn, each])).values()) {
      const { call } = sent;
      if (!schedule.admits(`vary ${call!.fn.title} ${call!.fn.selector}`, LIMITS.variations)) continue;
      for (const variation of variationsOf(call!, world, this.generator)) {
        await world.goTo(start);
        await this.executor.send({ ...variation, time: 0 });
      }
      await this.fillToMaximum(target, start, { ...call!, time: 0 });
      await world.goTo(start);
      if (sent.trace.usesTaskManager) await this.repeatAsNewcomer(call!);
    }
  }

  /** Gives each plain number its largest value. Where that is then stored, its holder tries each function on top. */
  private async fillToMaximum({ address, contract }: Target, before: SequenceItem[], call: Call): Promise<void> {
    const { world, schedule, generator, retrier } = this;
    for (const largest of schedule.mayUseFhe(call.fn) ? withLargest(call) : []) {
      await world.goTo(before);
      const sent = await this.executor.send(largest);
      const [path] = sent?.ok ? largeStoresIn(sent, world) : [];
      if (path === undefined || !schedule.admits(`fill  ${contract.name} ${path.variable}`, LIMITS.fills)) continue;
      const { depth } = world;
      const holder = path.accounts.find((account) => world.actors.has(account));
      for (const fn of functionsOf(contract).filter((each) => schedule.mayUseFhe(each))) {
        await retrier.attempt(generator.call(fn, address, holder));
        world.backTo(depth);
      }
    }
  }

  /** Goes on from calls that did nothing new too, since a later one may need several of them. */
  private async walk(target: Target): Promise<void> {
    const { world, executor, schedule, draws, generator, retrier } = this;
    const strangerFrom = world.madeUp.at(-1)?.call!.from === STRANGER ? 0 : draws.below(LIMITS.walk + LIMITS.walk / 2);
    for (let step = 0; step < LIMITS.walk && !schedule.isSpent(); step++) {
      const { address, contract } = (chance(draws, WALK.toNeighbour) && pickLate(draws, this.neighbours)) || target;
      const fn = chooseAmong(
        draws,
        functionsOf(contract).map((each) => [schedule.weightOf(each), each]),
      );
      if (fn === undefined || world.contracts.at(address) === undefined) continue;
      const { depth } = world;
      const known = executor.corpus.length;
      const isFirst = schedule.observations.usesFhe(fn) === undefined;
      const sent = await retrier.attempt(generator.call(fn, address, step >= strangerFrom ? STRANGER : undefined));
      if (sent === undefined) continue;
      schedule.noteStop(sent);
      // One that refused the call may be a token that has given no approval yet.
      this.noteNeighbours(sent, target);
      if (!sent.ok) continue;
      if (isFirst) await this.followUp(target);
      if (step < strangerFrom) await this.attacker.after(target, [sent]);

      const turned = chance(draws, WALK.turnComparison) ? retrier.mutator.afterSuccess(sent) : undefined;
      if (turned !== undefined) {
        world.backTo(world.depth - 1);
        await retrier.attempt(turned);
      } else if (
        filesUnderHandle(sent, world) &&
        sent.call!.from !== STRANGER &&
        schedule.admits(`repeat  ${fn.title} ${fn.selector}`, LIMITS.repeats)
      ) {
        await this.repeatAsNewcomer(sent.call!);
      } else if (
        executor.corpus.length === known &&
        chance(draws, step >= strangerFrom ? WALK.undoStrangers : WALK.undo)
      )
        world.backTo(depth);
    }
  }

  /** A function that has succeeded for the first time may be what those that have never reached FHE were waiting for. */
  private async followUp({ address, contract }: Target): Promise<void> {
    const { world, executor, schedule, generator, retrier } = this;
    const { sequence } = world;
    // No account may call after the stranger, so one takes its place.
    const strangers = world.madeUp.filter(({ call }) => call!.from === STRANGER);
    const account = generator.account();
    world.backTo(world.depth - strangers.length);
    for (const { call } of strangers) await executor.send(withAccount(call!, STRANGER, account));
    if (strangers.length > 0) executor.corpus.push(world.sequence);

    const { depth } = world;
    for (const fn of functionsOf(contract)) {
      if (!schedule.mayUseFhe(fn) || schedule.observations.usesFhe(fn)) continue;
      const isFirst = schedule.observations.usesFhe(fn) === undefined;
      const sent = await retrier.attempt(generator.call(fn, address));
      if (sent?.ok && isFirst) await this.followUp({ address, contract });
      // One that succeeded without reaching its FHE may reach it for another sender.
      const turned = sent?.ok && !sent.trace.usesTaskManager ? retrier.mutator.afterSuccess(sent) : undefined;
      if (turned !== undefined) {
        world.backTo(world.depth - 1);
        await retrier.attempt(turned);
      }
      world.backTo(depth);
    }
    await world.goTo(sequence);
  }

  /** Has a second account do what the sender of a call has done, up to that call. */
  private async repeatAsNewcomer(last: Call): Promise<void> {
    const { world, retrier } = this;
    const { newcomer } = world.actors;
    const calls = world.transactions.flatMap(({ call }) => call ?? []);
    const until = calls.findLastIndex(({ fn }) => fn === last.fn) + 1;
    for (const call of newcomer ? repeatedBy(calls.slice(0, until), last.from, newcomer) : []) {
      const sent = await this.executor.send(call);
      // If the newcomer may not make the call, the first sender makes it for the newcomer, as an owner would.
      if (sent?.ok === false && !(await this.executor.send({ ...call, from: last.from }))?.ok)
        await retrier.attempt(call);
    }
  }

  private noteNeighbours({ trace }: Execution, target: Target): void {
    for (const address of trace.called) {
      const contract = this.world.contracts.at(address);
      const isKnown = [target, ...this.neighbours].some((each) => each.address === address);
      if (contract !== undefined && !isKnown) this.neighbours.push({ address, contract });
    }
  }
}

function filesUnderHandle({ trace }: Execution, { state }: World): boolean {
  return [...trace.writes.values()].some((write) => trace.paths.of(write).keys.some((key) => state.isHandle(key)));
}
