import { isDeepStrictEqual } from "node:util";
import type { Call } from "../../facts/abi/calls";
import type { Execution } from "../calls/world/execution";
import type { World } from "../calls/world/world";
import type { Invariant, Reader, Transition, ValueOf } from "./invariant";
import type { Scope } from "./scope";

/** Calls after the last of which an invariant fails. There are none if it fails at the start. */
export interface Breach<Failure> {
  calls: Call[];
  failure: Failure;
  accounts: string[];
}

interface Observation extends Transition {
  accounts: string[];
}

/** Holds the states of a world to an invariant. */
export class InvariantOracle<Failure> {
  /** Whether any call has changed the values. */
  hasSeenChange = false;
  private readonly world: World;
  private readonly reader: Reader;
  private readonly observed = new WeakMap<Execution, Observation>();
  private start?: Observation;

  constructor(
    private readonly invariant: Invariant<Failure>,
    private readonly scope: Scope,
  ) {
    this.world = scope.world;
    this.reader = invariant.readerOn(scope.world);
  }

  /** The state that the world is in. It may send the last call again. */
  async check(): Promise<Breach<Failure> | undefined> {
    const { invariant, world } = this;
    const calls = world.madeUp.map(({ call }) => call!);
    const accounts = this.scope.accounts();
    let transition: Transition;
    try {
      transition = await this.observe(accounts);
    } catch (error) {
      if (calls.length === 0) throw error;
      return { calls, accounts, failure: invariant.failureIn(error) };
    }
    const { after, before } = transition;
    if (before !== undefined)
      this.hasSeenChange ||= !isDeepStrictEqual(before.valuesWith(this.valueOf), after.valuesWith(this.valueOf));
    const failure = invariant.failureOf(transition, this.valueOf);
    return failure && { calls, accounts, failure };
  }

  /** For a made-up call that has been checked. */
  transitionOf(sent: Execution): Transition | undefined {
    return this.observed.get(sent);
  }

  private readonly valueOf: ValueOf = (handle) => this.world.state.plaintextOf(handle) ?? 0n;

  private async observe(accounts: string[]): Promise<Observation> {
    const { world } = this;
    const [sent, earlier] = world.madeUp.reverse();
    if (sent === undefined) return (this.start = await this.read(accounts));
    const call = sent.call!;
    let before = earlier ? this.observed.get(earlier) : this.start;
    // Lists that follow the accounts must be as long before the call as after it.
    if (before === undefined || !isDeepStrictEqual(before.accounts, accounts)) {
      world.backTo(world.depth - 1);
      before = (await this.read(accounts).catch(() => undefined)) ?? before;
      await world.send(call);
    }
    const observation = { ...(await this.read(accounts)), before: before?.after, call: world.last.actual };
    this.observed.set(world.last, observation);
    return observation;
  }

  private async read(accounts: string[]): Promise<Observation> {
    return { accounts, after: await this.reader.of(accounts) };
  }
}
