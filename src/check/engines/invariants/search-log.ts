import type { Draws } from "../../../circuit/draws";
import type { Call } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import { now } from "../../model/progress";
import { quota } from "../../model/quota";
import { RevertReasons } from "../calls/revert-reasons";
import { Risks } from "../calls/risks";
import type { Search } from "../calls/search/caller";
import { Coverage } from "../calls/search/coverage";
import type { Position } from "../calls/search/executor";
import type { Observations } from "../calls/search/observations";
import { progressOf } from "../calls/search/retrier";
import { LIMITS } from "../calls/search/weights";
import type { StartingPoint } from "../calls/starting-points";
import type { Execution } from "../calls/world/execution";
import type { Invariant } from "./invariant";
import { type Breach, InvariantOracle } from "./oracle";
import { InputTrials } from "./other-inputs";
import type { Scope } from "./scope";

/** Ends a search, from however deep in it. */
export class Ended extends Error {}

/** How one function fared. */
export interface Tally {
  made: number;
  succeeded: number;
}

/** All that the search for a state which breaks an invariant has learned and found. */
export class InvariantLog<Failure> implements Search {
  readonly tallies = new Map<ContractFunction, Tally>();
  readonly reverts: RevertReasons;
  readonly coverage = new Coverage();
  readonly effects = new Set<string>();
  readonly admits = quota();
  readonly risks = new Risks([]);
  readonly oracle: InvariantOracle<Failure>;
  readonly trials: InputTrials<Failure>;
  breach?: Breach<Failure>;
  /** How many calls have been made, and after how many the search is to end. One that reverts counts as `ofARevert`. */
  made = 0;
  ofARevert = 1;
  limit = 0;
  /** As `now` counts. */
  deadline = Infinity;
  /** Whether calls may give something to a contract that is read, and whether a doubtful failure counts. */
  takesGifts = false;
  private readonly dropped = new Map<ContractFunction, number>();

  constructor(
    private readonly invariant: Invariant<Failure>,
    readonly scope: Scope,
    readonly observations: Observations,
    private readonly point: StartingPoint,
    draws: Draws,
  ) {
    this.reverts = new RevertReasons(scope.world.sources);
    this.oracle = new InvariantOracle(invariant, scope);
    this.trials = new InputTrials(invariant, this.oracle, scope.world, draws);
  }

  allows(call: Call): boolean {
    if (this.made >= this.limit || now() > this.deadline) throw new Ended();
    // One that is dropped for its length takes as long as a thousand others.
    const isTooDear = this.drops(call.fn) >= LIMITS.drops && !this.tallies.get(call.fn)!.succeeded;
    return !isTooDear && this.scope.allows(call);
  }

  count(sent: Execution): void {
    const { fn } = sent.call!;
    const tally = this.tallyOf(fn);
    this.made += sent.ok ? 1 : this.ofARevert;
    if (sent.ok) tally.succeeded++;
    else if (tally.succeeded === 0) this.reverts.add(fn, progressOf(sent), () => this.reverts.reasonIn(sent.trace));
  }

  drop({ fn }: Call, reason: string): void {
    this.tallyOf(fn);
    this.made++;
    this.dropped.set(fn, this.drops(fn) + 1);
    this.reverts.add(fn, Infinity, () => `was dropped, as ${reason}`);
  }

  async review(sent: Execution): Promise<boolean> {
    if (!sent.ok) return true;
    this.scope.learnFrom(sent);
    if (!this.takesGifts && this.scope.giftedBy(sent) !== undefined) return false;
    const breach = await this.oracle.check();
    this.endAt(breach);
    return breach === undefined;
  }

  async judge(_: Execution, { calls }: Position): Promise<boolean> {
    await this.tryOtherInputs(calls.length - 1);
    return true;
  }

  /**
   * The world is left as it was.
   * @param first The index of the first call whose state is judged.
   */
  async tryOtherInputs(first: number): Promise<void> {
    const { world } = this.scope;
    const { sequence } = world;
    const calls = await this.trials.breaking(first);
    if (calls === undefined) return;
    // Only the EVM's word counts. The invariant may have read more than handles, or in another way on these values.
    if (await world.goTo([...this.point.blocks, ...calls])) this.endAt(await this.oracle.check());
    await world.goTo(sequence);
  }

  ifCounted(breach?: Breach<Failure>): Breach<Failure> | undefined {
    return breach && !this.takesGifts && this.invariant.isDoubtful?.(breach.failure) ? undefined : breach;
  }

  /** Plain functions matter to an invariant as much as any. */
  mayUseFhe(): boolean {
    return true;
  }

  // `count` has all that the user is told, and walks go as far as the sweep would.
  noteAttempt(): void {}
  leave(): void {}

  private drops(fn: ContractFunction): number {
    return this.dropped.get(fn) ?? 0;
  }

  private tallyOf(fn: ContractFunction): Tally {
    const tally = this.tallies.get(fn) ?? this.tallies.set(fn, { made: 0, succeeded: 0 }).get(fn)!;
    tally.made++;
    return tally;
  }

  private endAt(breach?: Breach<Failure>): void {
    this.breach = this.ifCounted(breach);
    if (this.breach !== undefined) throw new Ended();
  }
}
