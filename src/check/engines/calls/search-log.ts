import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { CompiledContract } from "../../../sources/compiled-code";
import type { ProjectSources } from "../../../sources/project-sources";
import { type Call, leavesOf } from "../../facts/abi/calls";
import { constructorOf, type ContractFunction, functionsOf } from "../../facts/abi/functions";
import { isStrangers } from "../../facts/actors";
import { Collector } from "../../model/collector";
import { now } from "../../model/progress";
import { quota } from "../../model/quota";
import type { Results } from "../../model/results";
import type { Genesis } from "../../model/test-end";
import { CandidatePool } from "./candidate-pool";
import type { Rule } from "./hook";
import { Oracle } from "./oracle";
import { fheFunctionsBehind } from "./reach";
import { type Refusal, RevertReasons } from "./revert-reasons";
import type { Risks } from "./risks";
import type { Search } from "./search/caller";
import { Coverage } from "./search/coverage";
import type { Position } from "./search/executor";
import { Observations } from "./search/observations";
import { progressOf } from "./search/retrier";
import type { Budget } from "./search/walks";
import { EFFORT, FUNCTION, LIMITS } from "./search/weights";
import { Branches } from "./world/branches";
import type { Execution } from "./world/execution";
import { World } from "./world/world";

export class OutOfTime extends Error {}

/** What the searches of one thread share. */
export interface SearchContext {
  rules: Rule[];
  sources: ProjectSources;
  risks: Risks;
  tests: Pick<Results, "calls" | "ran">;
  deadline: number;
  /** Told of each call that succeeded, reverted or was dropped. */
  onSent(sent?: Execution, world?: World): void;
}

/** How one function fared. It is plain data. */
export interface FunctionRecord {
  id: string;
  /** The functions with FHE in them that it may lead to, by `sourceKey`. */
  behind: string[];
  hasSucceeded: boolean;
  /** Whether a test's call of it succeeded, and it is not one to be called only once. */
  isTested: boolean;
  refusal?: Refusal;
}

/** All that one contract's search has learned and found. */
export class SearchLog implements Search {
  readonly observations = new Observations();
  readonly coverage = new Coverage();
  readonly effects = new Set<string>();
  readonly admits = quota();
  readonly risks: Risks;
  readonly collector = new Collector();
  readonly pool: CandidatePool;
  dropped = 0;
  private readonly branches: Branches;
  private readonly reverts: RevertReasons;
  private readonly successes = new Map<ContractFunction, number>();
  private readonly drops = new Map<ContractFunction, number>();
  /** Each test contract in Solidity has a chain of its own, as has each process of a parallel run. */
  private readonly oracles = new Map<Genesis, Oracle>();
  private effort = 0;

  constructor(private readonly context: SearchContext) {
    const { rules, sources, risks, tests } = context;
    this.risks = risks;
    this.branches = new Branches(sources);
    this.reverts = new RevertReasons(sources);
    this.collector.results.calls = { ...tests.calls };
    this.pool = new CandidatePool(rules, this.collector, this.observations, (genesis) => this.oracleOn(genesis));
  }

  async worldOn(genesis: Genesis): Promise<World> {
    return (await this.oracleOn(genesis)).world;
  }

  private async oracleOn(genesis: Genesis): Promise<Oracle> {
    const { rules } = this.context;
    if (!this.oracles.has(genesis)) {
      const world = await World.on(genesis, this.branches);
      this.oracles.set(genesis, new Oracle(world, rules, this.risks, this.collector.results.calls));
    }
    return this.oracles.get(genesis)!;
  }

  /** A world holds all of its transactions, so none is kept while other contracts are searched. */
  dropWorld(): void {
    this.oracles.clear();
  }

  count(sent: Execution, world: World): void {
    const { fn, isOfTest } = sent.call!;
    if (sent.ok && !isOfTest) this.successes.set(fn, (this.successes.get(fn) ?? 0) + 1);
    this.context.onSent(sent, world);
    this.spend(sent.ok ? 1 : EFFORT.ofARevert);
  }

  drop({ fn }: Call, reason: string): void {
    this.dropped++;
    this.drops.set(fn, (this.drops.get(fn) ?? 0) + 1);
    this.reverts.add(fn, Infinity, () => `was dropped, as ${reason}`);
    this.collector.addNotExplored(`A made-up call of ${fn.title}`, reason, []);
    this.context.onSent();
    this.spend(1);
  }

  allows({ fn }: Call): boolean {
    return !this.isTooDear(fn);
  }

  /** A call that reverted is not in the position. */
  async review(sent: Execution, { point, calls }: Position): Promise<boolean> {
    if (sent.ok) return true;
    const risks = this.risks.in(sent, await this.worldOn(point.genesis));
    if (risks.filter(({ key }) => this.admits(`revert ${sent.call!.fn.id} ${key}`, LIMITS.checksOfARisk)).length > 0)
      await this.showToRules({ point, calls: [...calls, sent.call!] });
    return true;
  }

  async judge({ call, trace }: Execution, position: Position, hasRisk: boolean): Promise<boolean> {
    const isOfInterest =
      hasRisk || trace.usesTaskManager || leavesOf(call!.args).some(({ kind }) => kind === "signature");
    return !isOfInterest || this.showToRules(position);
  }

  noteAttempt(sent: Execution): void {
    const { fn, from } = sent.call!;
    if (!isStrangers(from) && (this.isUnrun(fn) || !this.successes.has(fn)))
      this.reverts.add(fn, progressOf(sent), () =>
        sent.ok ? "succeeds without reaching it" : this.reverts.reasonIn(sent.trace),
      );
  }

  leave({ point, calls }: Position, reason: string): void {
    this.collector.addNotExplored(`Calls after ${calls.at(-1)!.fn.title}`, reason, point.tests);
  }

  /** @param sent Absent if it was dropped. */
  noteFailedDeployment(contract: CompiledContract, sent?: Execution): void {
    const reason = `was not called, as its deployment ${sent ? this.reverts.reasonIn(sent.trace) : "was dropped"}`;
    for (const fn of [constructorOf(contract), ...functionsOf(contract)]) this.reverts.add(fn, 0, () => reason);
  }

  /** It may do so through another contract, which only a call shows. */
  mayUseFhe(fn: ContractFunction): boolean {
    return fheFunctionsBehind(fn).length > 0 || (this.observations.usesFhe(fn) ?? true);
  }

  /** A call that is dropped for its length takes as long as a thousand others. */
  private isTooDear(fn: ContractFunction): boolean {
    return !this.successes.has(fn) && (this.drops.get(fn) ?? 0) >= LIMITS.drops;
  }

  hasUnrun(contract: CompiledContract): boolean {
    return functionsOf(contract).some((fn) => this.isUnrun(fn));
  }

  /** Whether it has FHE that nothing has run, and none of its functions has been called at all. */
  isUntouched(contract: CompiledContract): boolean {
    const called = new Set([...this.successes.keys(), ...this.reverts.refusals.keys()].map(({ id }) => id));
    return this.hasUnrun(contract) && !functionsOf(contract).some(({ id }) => called.has(id));
  }

  /** @param calls For each of these functions that has FHE in it. */
  budgetFor(functions: ContractFunction[], calls: number): Budget {
    const first = this.effort;
    const usual = functions.reduce((sum, fn) => sum + calls * (this.mayUseFhe(fn) ? 1 : EFFORT.withoutFhe), 0);
    let spent = 0;
    return {
      isSpent: (share) => {
        // A call that the executor refuses takes no effort, and must count so that the search ends.
        spent = Math.max(this.effort - first, spent + EFFORT.ofARevert);
        return spent >= share * (usual + calls * EFFORT.untilRun * functions.filter((fn) => this.isUnrun(fn)).length);
      },
      weightOf: (fn) => this.weightOf(fn, spent >= usual),
    };
  }

  functionRecords(): FunctionRecord[] {
    const { successes, reverts, observations } = this;
    return [...new Set([...successes.keys(), ...reverts.refusals.keys()])].map((fn) => ({
      id: fn.id,
      behind: fheFunctionsBehind(fn),
      hasSucceeded: successes.has(fn),
      isTested: !fn.initializes && !successes.has(fn) && observations.usesFhe(fn) === true,
      refusal: reverts.refusals.get(fn),
    }));
  }

  /** Tells whether the last call is free of findings. */
  private async showToRules({ point, calls }: Position): Promise<boolean> {
    const judgements = await (await this.oracleOn(point.genesis)).judge(point, calls, calls.length - 1, this.admits);
    // It ran a moment ago, so this would be a fault of the checker's.
    if (judgements === undefined) throw new NotReplayed("it reverted when it was run again");
    for (const judgement of judgements) {
      Object.assign(this.collector.results.ran, judgement.results.ran);
      this.pool.add(point, judgement);
    }
    return !judgements.some(({ spoils }) => spoils);
  }

  private spend(effort: number): void {
    this.effort += effort;
    if (now() > this.context.deadline) throw new OutOfTime();
  }

  /** @param isOvertime Whether the walks go on only for the functions that nothing has run. */
  private weightOf(fn: ContractFunction, isOvertime: boolean): number {
    if (this.isTooDear(fn)) return 0;
    const successes = this.successes.get(fn) ?? 0;
    const usual =
      (this.mayUseFhe(fn) ? FUNCTION.withFhe : FUNCTION.withoutFhe) * (1 + FUNCTION.seldom / (1 + successes));
    const weight = usual * (this.isUnrun(fn) ? FUNCTION.unrun : isOvertime && successes > 0 ? FUNCTION.inOvertime : 1);
    return weight / (1 + (this.drops.get(fn) ?? 0)) ** 2;
  }

  private isUnrun(fn: ContractFunction): boolean {
    return fheFunctionsBehind(fn).some((key) => !(key in this.collector.results.ran || key in this.context.tests.ran));
  }
}
