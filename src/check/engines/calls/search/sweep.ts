import { type Call, callKey } from "../../../facts/abi/calls";
import { type ContractFunction, functionsOf } from "../../../facts/abi/functions";
import type { Shape } from "../../../facts/abi/shapes";
import { STRANGER } from "../../../facts/actors";
import type { Target } from "../world/contracts";
import type { Execution } from "../world/execution";
import { Attacker } from "./attacker";
import type { Caller } from "./caller";
import { selectArmsIn } from "./coverage";
import { withRevealedValues, withUncheckedDecryptions } from "./decryptions";
import { Drainer } from "./drainer";
import { earningIn } from "./earnings";
import type { Lead, Position } from "./executor";
import { Parties } from "./parties";
import { Repeater } from "./repeater";
import { withLargest, withOtherAmounts, withOtherChoices, withZeros } from "./variations";
import { LIMITS } from "./weights";

/** Gives the calls that led to a position, a test's among them, and the point before those. */
export type HistoryOf = (position: Position) => Position;

/**
 * The systematic part of the search. It tries each function in a state, and then in each state that those calls leave,
 * as long as they leave a new kind of effect.
 */
export class Sweep {
  private readonly parties: Parties;
  private readonly repeater: Repeater;
  private readonly attacker: Attacker;
  private readonly drainer: Drainer;
  private readonly followed: Lead[] = [];

  constructor(
    private readonly caller: Caller,
    private readonly historyOf: HistoryOf,
  ) {
    const { world, generator, retrier, executor, search } = caller;
    this.parties = new Parties(world, generator, search.observations);
    this.repeater = new Repeater(world, generator, this.parties, retrier, executor);
    this.attacker = new Attacker(world, generator, this.parties, retrier, search);
    this.drainer = new Drainer(caller, this.parties, this.attacker);
  }

  /** @param only Set to try no other function in the first state. */
  async from(lead: Lead, only?: ContractFunction): Promise<void> {
    await this.expand(lead, only);
    await this.followLeads();
  }

  async followLeads(): Promise<void> {
    const { leads } = this.caller.executor;
    for (let lead = leads.shift(); lead !== undefined; lead = leads.shift()) {
      if (lead.calls.length <= LIMITS.sequence) await this.expand(lead);
      else this.caller.search.leave(lead, `it takes more than ${LIMITS.sequence} made-up calls to get there`);
    }
  }

  private async expand(lead: Lead, only?: ContractFunction): Promise<void> {
    const { caller } = this;
    const { world, executor, search } = caller;
    const { observations } = search;
    if (!(await executor.goTo(lead))) return;
    const targets = caller.targets();
    for (const target of targets) {
      for (const fn of functionsOf(target.contract).filter((each) => each === (only ?? each))) {
        const isThorough = search.admits(`sweep ${fn.id}`, 1);
        const isUnknown = observations.usesFhe(fn) === undefined;
        if (isThorough || lead.changed === undefined || observations.readsAny(fn, lead.changed) || takesHandle(fn))
          await this.tryFunction(lead, fn, target, isThorough || isUnknown);
      }
    }
    this.followed.push(lead);
    await this.meetNeighbours(lead);
    await executor.goTo(lead);
    const last = world.transactions.slice(lead.changed ? -1 : -LIMITS.recent);
    for (const target of only || !world.hasStranger ? [] : targets) await this.attacker.after(target, last);
    for (const target of targets) await this.catchUp(target);
  }

  /** A function that has at last succeeded may read what the earlier leads changed. */
  private async catchUp(target: Target): Promise<void> {
    const { world, executor, search } = this.caller;
    const { observations } = search;
    for (const fn of functionsOf(target.contract)) {
      if (!observations.usesFhe(fn) || !search.admits(`catch up ${fn.id}`, 1)) continue;
      for (const lead of this.followed.filter(({ changed }) => changed && observations.readsAny(fn, changed))) {
        await executor.goTo(lead);
        if (world.contracts.at(target.address) === target.contract) await this.tryFunction(lead, fn, target, false);
      }
    }
  }

  /** @param isThorough Whether each sender gets each combination of arguments, and not only the likeliest one. */
  private async tryFunction(lead: Lead, fn: ContractFunction, target: Target, isThorough: boolean): Promise<void> {
    const { parties, caller } = this;
    const { world, executor, generator, search } = caller;
    await executor.goTo(lead);
    const accounts = parties.accounts();
    const [example] = search.observations.examplesOf(fn);
    const known = example && world.actors.maySend(example.from) ? [example.from] : [];
    const isWide = isThorough || search.mayUseFhe(fn);
    const able = accounts.filter((account) => world.actors.maySend(account));
    const senders = new Set([...able.slice(0, 2), ...known, ...(isWide ? [able.at(-1)!, STRANGER] : [])]);
    const tried = new Set<string>();
    for (const from of senders) {
      const other = accounts.find((account) => account !== from)!;
      const own = [from, other].map((account) => parties.contractOf(account, target.address) ?? target.address);
      for (const to of new Set(own)) {
        // They are made anew each time, as the first call that succeeds becomes the pattern of the rest.
        for (let index = 0; await executor.goTo(lead); index++) {
          const call = parties.combinations(generator.typical(fn, to, from), other).at(index);
          const hasSucceeded = search.observations.usesFhe(fn) !== undefined;
          const wantsAll = isThorough || (from === accounts[0] && search.mayUseFhe(fn));
          if (call === undefined || (index > 0 && !wantsAll)) break;
          if (!tried.has(callKey(call))) await this.tryCall(call, hasSucceeded);
          tried.add(callKey(call));
        }
      }
    }
  }

  private async tryCall(call: Call, keepsSender: boolean): Promise<void> {
    const { caller } = this;
    const sent = await caller.attempt(call, { keepsSender });
    if (!sent?.ok || sent.call!.from === STRANGER) return;
    const after = caller.executor.position;
    const isNew = caller.executor.novelties.has(sent);
    const before = { ...after, calls: after.calls.slice(0, -1) };
    const { usesTaskManager } = sent.trace;
    const earning = caller.world.hasStranger ? earningIn(caller.world) : undefined;
    await this.vary(sent, before, isNew);
    const way = earning?.steps.map((step) => step.call) ?? [];
    if (earning && this.isNewWay(`drain ${earning.kind}`, way, LIMITS.drains))
      await this.drainer.drain(before, earning);
    if (!usesTaskManager) return;
    const { point, calls } = this.historyOf(after);
    if (this.isNewWay("repeat", calls, LIMITS.repeats)) await this.repeater.repeat(point, calls);
  }

  private async vary(sent: Execution, before: Position, isNew: boolean): Promise<void> {
    const { caller } = this;
    const { world, generator, executor, search } = caller;
    const { fn } = sent.call!;
    const admits = (what: string, limit: number): boolean => search.admits(`${what} ${fn.id}`, limit);
    const usesFhe = sent.trace.usesTaskManager;
    const arms = selectArmsIn(sent, world, true);
    const variesAmounts =
      usesFhe && (admits("amounts", 1) || (isNew && admits("more amounts", LIMITS.amountVariations)));
    const amounts = variesAmounts ? withOtherAmounts(sent, world, generator) : [];
    const others = [
      ...(usesFhe && admits("largest", LIMITS.largestVariations) ? withLargest(sent, world, generator) : []),
      ...(usesFhe && admits("zeros", LIMITS.zeroVariations) ? withZeros(sent, generator) : []),
      ...(admits("choices", 1) ? withOtherChoices(sent) : []),
      ...[...withUncheckedDecryptions(sent, world), ...withRevealedValues(sent, world)].filter(() =>
        admits("unchecked", LIMITS.uncheckedDecryptions),
      ),
    ];
    for (const [index, call] of amounts.slice(0, LIMITS.amounts).entries()) {
      if (index > 0 && arms.every((arm) => search.coverage.has(fn, arm))) break;
      await executor.goTo(before);
      await caller.retrier.send(call);
    }
    for (const call of others) {
      await executor.goTo(before);
      await caller.attempt(call, { level: 1, keepsSender: true });
    }
  }

  /** True once for each set of functions that has led to the last call, up to a limit for that call's function. */
  private isNewWay(purpose: string, calls: Call[], limit: number): boolean {
    const { admits } = this.caller.search;
    const subject = `${purpose} ${calls.at(-1)!.fn.id}`;
    const earlier = new Set(calls.slice(0, -1).flatMap((call) => (call.to === undefined ? [] : call.fn.id)));
    return admits(`${subject} after ${[...earlier].sort()}`, 1) && admits(subject, limit);
  }

  /** A contract that the target calls may first have to give a balance or an approval, so each function gets a call. */
  private async meetNeighbours(lead: Lead): Promise<void> {
    const { caller, parties } = this;
    const { executor, generator, search } = caller;
    for (const { address, contract } of [...caller.neighbours]) {
      await executor.goTo(lead);
      if (caller.world.contracts.at(address) !== contract || !search.admits(`meet ${contract.name} ${address}`, 1))
        continue;
      const [from] = parties.accounts();
      for (const fn of functionsOf(contract)) {
        await executor.goTo(lead);
        await caller.retrier.attempt(parties.combinations(generator.typical(fn, address, from), from)[0], { level: 1 });
      }
    }
  }
}

/** Any stored value is then something new to pass. */
function takesHandle({ shapes }: { shapes: Shape[] }): boolean {
  return shapes.some(
    (shape) => (shape.kind === "word" && shape.encrypted !== undefined) || takesHandle({ shapes: shape.parts }),
  );
}
