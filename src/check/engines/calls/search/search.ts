import type { Draws } from "../../../../circuit/draws";

import { type MadeCall, withAccount } from "../../../facts/abi/calls";
import { type Entrance, entrancesOf } from "../../../facts/abi/functions";
import { STRANGER, type Target } from "../world/contracts";
import type { Sent } from "../world/execution";
import type { Move, World } from "../world/world";
import { Caller } from "./retrier";
import { chance, chooseAmong, pickLate } from "./choice";
import type { Dispatch } from "./executor";
import type { Experience } from "./observations";
import { Inventor } from "./generator";
import { largeStoresIn } from "./coverage";
import { Raider } from "./attacker";
import { echoOf, variationsOf, withLargest } from "./variations";

/** What a search is told by the campaign that it is a part of. */
export interface Guide {
  experience: Experience;
  /** Whether this contract has had its share of calls. */
  isSpent(): boolean;
  /** How much a function deserves the next call. */
  weightOf(entrance: Entrance): number;
  mayUseFhe(entrance: Entrance): boolean;
  admits(key: string, limit: number): boolean;
  noteStop(sent: Sent): void;
}

const WALK = 8;
/** How often each variable is filled to the brim. */
const OVERFILLS = 2;
const LONGEST_SEQUENCE = 24;

/** Makes calls to one contract, from one state. */
export class Search {
  readonly inventor: Inventor;
  readonly caller: Caller;
  private readonly raider: Raider;
  /** The contracts that this one has been seen to call. */
  private readonly neighbours: Target[] = [];

  constructor(
    private readonly world: World,
    private readonly dispatch: Dispatch,
    private readonly guide: Guide,
    private readonly draws: Draws,
  ) {
    this.inventor = new Inventor(world, guide.experience, draws);
    this.caller = new Caller(world, this.inventor, guide.experience, draws, dispatch.send);
    this.raider = new Raider(world, this.inventor, this.caller, guide);
  }

  async run(target: Target): Promise<void> {
    const { world, dispatch, guide, draws } = this;
    const start = world.moves;
    dispatch.kept = [];
    await this.varyTests(target, start);
    // Each function that is new comes once, to show what it writes.
    const firsts = [start];
    for (const entrance of entrancesOf(target.contract).filter(
      (each) => guide.experience.examplesOf(each).length === 0,
    )) {
      await world.goTo(start);
      const sent = await this.caller.attempt(this.inventor.call(entrance, target.address));
      if (sent !== undefined) guide.noteStop(sent);
      if (sent?.ok) firsts.push(world.moves);
    }
    for (const moves of firsts) {
      await world.goTo(moves);
      await this.raider.after(target, moves === start ? world.transactions.slice(-LONGEST_SEQUENCE) : world.madeUp);
    }
    for (const moves of firsts.slice(1)) await this.overfill(target, moves.slice(0, -1), moves.at(-1) as MadeCall);
    while (!guide.isSpent()) {
      const base = (chance(draws, 75) && pickLate(draws, dispatch.kept)) || start;
      await world.goTo(base.length - start.length < LONGEST_SEQUENCE ? base : start);
      await this.walk(target);
    }
  }

  private async varyTests(target: Target, start: Move[]): Promise<void> {
    const { world, guide } = this;
    const tested = world.transactions.filter(({ call }) => call?.to === target.address);
    for (const sent of new Map(tested.map((each) => [each.call!.entrance, each])).values()) {
      const { call } = sent;
      if (!guide.admits(`vary ${call!.entrance.title} ${call!.entrance.selector}`, 2)) continue;
      for (const variation of variationsOf(call!, world, this.inventor)) {
        await world.goTo(start);
        await this.dispatch.send({ ...variation, time: 0 });
      }
      await this.overfill(target, start, { ...call!, time: 0 });
      await world.goTo(start);
      if (sent.trace.usesTaskManager) await this.echo(call!);
    }
  }

  /** Gives each plain number its largest value. Where that is then stored, its holder tries each function on top. */
  private async overfill({ address, contract }: Target, before: Move[], call: MadeCall): Promise<void> {
    const { world, guide, inventor, caller } = this;
    for (const largest of guide.mayUseFhe(call.entrance) ? withLargest(call) : []) {
      await world.goTo(before);
      const sent = await this.dispatch.send(largest);
      const [path] = sent?.ok ? largeStoresIn(sent, world) : [];
      if (path === undefined || !guide.admits(`overfill ${contract.name} ${path.variable}`, OVERFILLS)) continue;
      const { depth } = world;
      const holder = path.accounts.find((account) => world.cast.isAccount(account));
      for (const entrance of entrancesOf(contract).filter((each) => guide.mayUseFhe(each))) {
        await caller.attempt(inventor.call(entrance, address, holder));
        world.backTo(depth);
      }
    }
  }

  /** Goes on from calls that did nothing new too, since a later one may need several of them. */
  private async walk(target: Target): Promise<void> {
    const { world, dispatch, guide, draws, inventor, caller } = this;
    const strangerFrom = world.madeUp.at(-1)?.call!.from === STRANGER ? 0 : draws.below(WALK + WALK / 2);
    for (let step = 0; step < WALK && !guide.isSpent(); step++) {
      const { address, contract } = (chance(draws, 15) && pickLate(draws, this.neighbours)) || target;
      const entrance = chooseAmong(
        draws,
        entrancesOf(contract).map((each) => [guide.weightOf(each), each]),
      );
      if (entrance === undefined || world.cast.contractAt(address) === undefined) continue;
      const { depth } = world;
      const known = dispatch.kept.length;
      const isFirst = guide.experience.usesFhe(entrance) === undefined;
      const sent = await caller.attempt(inventor.call(entrance, address, step >= strangerFrom ? STRANGER : undefined));
      if (sent === undefined) continue;
      guide.noteStop(sent);
      // One that refused the call may be a token that has given no approval yet.
      this.noteNeighbours(sent, target);
      if (!sent.ok) continue;
      if (isFirst) await this.followUp(target);
      if (step < strangerFrom) await this.raider.after(target, [sent]);

      const turned = chance(draws, 20) ? caller.mender.afterSuccess(sent) : undefined;
      if (turned !== undefined) {
        world.backTo(world.depth - 1);
        await caller.attempt(turned);
      } else if (
        filesUnderHandle(sent, world) &&
        sent.call!.from !== STRANGER &&
        guide.admits(`echo ${entrance.title} ${entrance.selector}`, 6)
      ) {
        await this.echo(sent.call!);
      } else if (dispatch.kept.length === known && chance(draws, step >= strangerFrom ? 60 : 25)) world.backTo(depth);
    }
  }

  /** A function that has succeeded for the first time may be what those that have never reached FHE were waiting for. */
  private async followUp({ address, contract }: Target): Promise<void> {
    const { world, dispatch, guide, inventor, caller } = this;
    const { moves } = world;
    // No account may call after the stranger, so one takes its place.
    const strangers = world.madeUp.filter(({ call }) => call!.from === STRANGER);
    const account = inventor.account();
    world.backTo(world.depth - strangers.length);
    for (const { call } of strangers) await dispatch.send(withAccount(call!, STRANGER, account));
    if (strangers.length > 0) dispatch.kept.push(world.moves);

    const { depth } = world;
    for (const entrance of entrancesOf(contract)) {
      if (!guide.mayUseFhe(entrance) || guide.experience.usesFhe(entrance)) continue;
      const isFirst = guide.experience.usesFhe(entrance) === undefined;
      const sent = await caller.attempt(inventor.call(entrance, address));
      if (sent?.ok && isFirst) await this.followUp({ address, contract });
      // One that passed its FHE by may have been looking for another sender.
      const turned = sent?.ok && !sent.trace.usesTaskManager ? caller.mender.afterSuccess(sent) : undefined;
      if (turned !== undefined) {
        world.backTo(world.depth - 1);
        await caller.attempt(turned);
      }
      world.backTo(depth);
    }
    await world.goTo(moves);
  }

  /** Has a second account do what the sender of a call has done, up to that call. */
  private async echo(last: MadeCall): Promise<void> {
    const { world, caller } = this;
    const { newcomer } = world.cast;
    const calls = world.transactions.flatMap(({ call }) => call ?? []);
    const until = calls.findLastIndex(({ entrance }) => entrance === last.entrance) + 1;
    for (const call of newcomer ? echoOf(calls.slice(0, until), last.from, newcomer) : []) {
      const sent = await this.dispatch.send(call);
      // What the account did for itself as an owner, the owner must do for the other.
      if (sent?.ok === false && !(await this.dispatch.send({ ...call, from: last.from }))?.ok)
        await caller.attempt(call);
    }
  }

  private noteNeighbours({ trace }: Sent, target: Target): void {
    for (const address of trace.called) {
      const contract = this.world.cast.contractAt(address);
      const isKnown = [target, ...this.neighbours].some((each) => each.address === address);
      if (contract !== undefined && !isKnown) this.neighbours.push({ address, contract });
    }
  }
}

function filesUnderHandle({ trace }: Sent, { ledger }: World): boolean {
  return [...trace.writes.values()].some((write) => trace.paths.of(write).keys.some((key) => ledger.isHandle(key)));
}
