import { Draws } from "../../../circuit/draws";
import { shortAddress } from "../../../protocol/short-address";
import { byText } from "../../../protocol/text";
import { reasonFor } from "../../../replay/evm/not-replayed";
import type { CompiledCode, CompiledContract } from "../../../sources/compiled-code";
import type { ProjectSources } from "../../../sources/project-sources";
import type { Call } from "../../facts/abi/calls";
import { constructorOf, type ContractFunction, functionsOf } from "../../facts/abi/functions";
import { STRANGER } from "../../facts/actors";
import type { Collector } from "../../model/collector";
import { now, OUT_OF_TIME, Progress } from "../../model/progress";
import { quota } from "../../model/quota";
import type { CallsMade } from "../../model/results";
import type { Genesis, TestEnd } from "../../model/test-end";
import { CandidatePool } from "./candidate-pool";
import type { Rule } from "./hook";
import { Oracle } from "./oracle";
import { fheFunctionsBehind } from "./reach";
import { RevertReasons } from "./revert-reasons";
import { Risks } from "./risks";
import { Coverage } from "./search/coverage";
import { Deployer, suitability } from "./search/deployer";
import { Executor, type SearchState } from "./search/executor";
import { Observations } from "./search/observations";
import { Search } from "./search/search";
import { EFFORT, FUNCTION, LIMITS } from "./search/weights";
import { type StartingState, StartingStates } from "./starts";
import { Branches } from "./world/branches";
import { World } from "./world/world";

export interface CampaignOptions {
  rules: Rule[];
  milliseconds: number;
  /** Whether to deploy the contracts that no test did. If only some tests ran, another may. */
  deploys?: boolean;
  seed?: number;
  onSent?: SearchState["onSent"];
}

const NOT_SEEN_MADE = "the checker did not see it deployed, and so knows only a part of its storage";

class OutOfTime extends Error {}

/** Makes the calls that no test made, when all tests have ended. */
export class Campaign implements SearchState {
  readonly observations = new Observations();
  readonly coverage = new Coverage();
  readonly risks: Risks;
  readonly admits = quota();
  readonly onSent: SearchState["onSent"];
  private readonly made: CallsMade = { count: 0, dropped: 0, ran: {}, stops: {} };
  private readonly branches: Branches;
  private readonly reverts: RevertReasons;
  private readonly pool: CandidatePool;
  private readonly drops = new Map<ContractFunction, number>();
  private readonly progress = new Progress();
  private readonly deadline: number;
  private oracle?: Oracle;
  private searches = 0;
  private effort = 0;

  constructor(
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
    private readonly options: CampaignOptions,
  ) {
    this.onSent = options.onSent;
    this.risks = new Risks(options.rules);
    this.branches = new Branches(sources);
    this.reverts = new RevertReasons(sources);
    this.deadline = now() + (1 - EFFORT.timeKept) * options.milliseconds;
    this.pool = new CandidatePool(
      options.rules,
      collector,
      this.observations,
      ({ genesis }) => this.oracleOn(genesis),
      now() + options.milliseconds,
    );
  }

  async run(): Promise<CallsMade> {
    try {
      const { starts, deployed } = await this.replayTests();
      if (starts.length === 0) this.made.cutShort = "no test left a chain to start from";
      const visits = new Map<CompiledContract, number>();
      for (const { contract } of starts.flatMap(({ targets }) => targets))
        visits.set(contract, (visits.get(contract) ?? 0) + 1);
      for (const { end, targets } of starts) {
        // Those without FHE come first, to learn how they give roles and approvals.
        for (const target of targets.toSorted((a, b) => Number(usesFhe(a.contract)) - Number(usesFhe(b.contract))))
          await this.searchFrom(end, target.contract, visits.get(target.contract)!, (search) => search.run(target));
      }
      const codes = starts.length > 0 ? this.sources.deployable() : [];
      for (const code of codes.filter(({ contract }) => isMissing(contract, deployed)))
        if (this.options.deploys) await this.deploy(code, codes, starts);
        else
          this.stopAll(code.contract, "was not called, as only some tests ran, and none of them deploys its contract");
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.collector.addNotExplored("Calls that no test made", OUT_OF_TIME, []);
      this.made.cutShort = OUT_OF_TIME;
    }
    await this.pool.conclude();
    return { ...this.made, stops: this.reverts.byFunction() };
  }

  count(hasSucceeded: boolean): void {
    this.effort += hasSucceeded ? 1 : EFFORT.ofARevert;
    this.progress.report(`${(++this.made.count).toLocaleString("en")} calls made that no test made`);
    if (now() > this.deadline) throw new OutOfTime();
  }

  drop({ fn }: Call, reason: string): void {
    this.made.dropped++;
    this.drops.set(fn, (this.drops.get(fn) ?? 0) + 1);
    this.reverts.add(fn, `was dropped, as ${reason}`);
    this.collector.addNotExplored(`A made-up call of ${fn.title}`, reason, []);
    this.count(true);
  }

  private async replayTests(): Promise<StartingStates> {
    const states = new StartingStates(this);
    // Processes end in any order. Tests that share blocks stay together, so that those are run once.
    const keyOf = ({ firstTests }: TestEnd): string => firstTests[0] ?? "";
    const ends = this.collector.results.ends.toSorted((a, b) => byText(keyOf(a), keyOf(b)));
    for (const [done, end] of ends.entries()) {
      if (now() > this.deadline) throw new OutOfTime();
      this.progress.report(`the ends of ${done} of ${ends.length} tests brought back`);
      await this.unlessRefused(end, async () => {
        for (const { address, contract } of await states.add(end, (await this.oracleOn(end.genesis)).world))
          this.collector.addNotExplored(
            `Calls to ${contract.name} at ${shortAddress(address)}`,
            NOT_SEEN_MADE,
            end.tests,
          );
      });
    }
    return states;
  }

  private async deploy(code: CompiledCode, codes: CompiledCode[], starts: StartingState[]): Promise<void> {
    const scores = starts.map(({ contracts }) => suitability(code.contract, contracts));
    const { end } = starts[scores.indexOf(Math.max(...scores))];
    for (let round = 0; round < LIMITS.deployments && (round === 0 || this.hasUnrun(code.contract)); round++) {
      await this.searchFrom(end, code.contract, 1 + round, async (search, world) => {
        const sent = await new Deployer(world, search, codes).deploy(code);
        const address = sent?.ok ? sent.trace.created.at(-1)! : undefined;
        if (address !== undefined) return search.run({ address, contract: world.contracts.at(address)! });
        this.stopAll(
          code.contract,
          `was not called, as its deployment ${sent ? this.reverts.reasonIn(sent.trace) : "was dropped"}`,
        );
      });
    }
  }

  private stopAll(contract: CompiledContract, reason: string): void {
    for (const fn of [constructorOf(contract), ...functionsOf(contract)]) this.reverts.add(fn, reason);
  }

  /** @param visits Among how many searches the contract's calls are shared. */
  private async searchFrom(
    end: TestEnd,
    contract: CompiledContract,
    visits: number,
    work: (search: Search, world: World) => Promise<void>,
  ): Promise<void> {
    const oracle = await this.oracleOn(end.genesis);
    const { world } = oracle;
    const executor = new Executor(oracle, end, this);
    const first = this.effort;
    const functions = functionsOf(contract);
    const share =
      functions.reduce(
        (sum, each) => sum + (fheFunctionsBehind(each).length > 0 ? EFFORT.withFhe : EFFORT.withoutFhe),
        0,
      ) / visits;
    const takeJudgements = (): void => {
      for (const judgement of executor.judgements.splice(0)) {
        Object.assign(this.made.ran, judgement.results.ran);
        this.pool.add(end, judgement);
      }
    };
    let spent = 0;
    const search = new Search(
      world,
      executor,
      {
        observations: this.observations,
        mayUseFhe: (fn) => this.mayUseFhe(fn),
        admits: this.admits,
        isSpent: () => {
          takeJudgements();
          // A call that the executor refuses takes no effort, and must count so that the search ends.
          spent = Math.max(this.effort - first, spent + EFFORT.ofARevert);
          return spent >= share + (EFFORT.untilRun * functions.filter((each) => this.isUnrun(each)).length) / visits;
        },
        weightOf: (fn) => this.weightOf(fn, spent >= share),
        noteStop: ({ ok, call, trace }) => {
          if (this.isUnrun(call!.fn) && call!.from !== STRANGER)
            this.reverts.add(call!.fn, ok ? "succeeds without reaching it" : this.reverts.reasonIn(trace));
        },
      },
      // A seed of its own, so that a change to one test leaves the other searches as they were.
      new Draws((this.options.seed ?? 1) * 65_537 + this.searches++),
    );
    try {
      await this.unlessRefused(end, async () => (await world.goTo(end.blocks), work(search, world)));
    } finally {
      takeJudgements();
    }
  }

  /** It may do so through another contract or a library, which only a call shows. */
  private mayUseFhe(fn: ContractFunction): boolean {
    return fheFunctionsBehind(fn).length > 0 || (this.observations.usesFhe(fn) ?? true);
  }

  /** @param isOvertime Whether the search goes on only for the functions that nothing has run. */
  private weightOf(fn: ContractFunction, isOvertime: boolean): number {
    const usual =
      (this.mayUseFhe(fn) ? FUNCTION.withFhe : FUNCTION.withoutFhe) * (isOvertime ? FUNCTION.inOvertime : 1);
    const hasSucceeded = this.observations.usesFhe(fn) !== undefined;
    const weight = this.isUnrun(fn) ? FUNCTION.unrun : hasSucceeded ? usual : FUNCTION.neverSucceeded;
    // A call that is dropped for its length takes as long as a thousand others.
    return weight / (1 + (this.drops.get(fn) ?? 0)) ** 2;
  }

  private hasUnrun(contract: CompiledContract): boolean {
    return functionsOf(contract).some((fn) => this.isUnrun(fn));
  }

  private isUnrun(fn: ContractFunction): boolean {
    return fheFunctionsBehind(fn).some((key) => !(key in this.made.ran || key in this.collector.results.ran));
  }

  private async oracleOn(genesis: Genesis): Promise<Oracle> {
    if (this.oracle?.world.chain.genesis !== genesis)
      this.oracle = new Oracle(
        await World.on(genesis, this.sources, this.branches),
        this.options.rules,
        this.risks,
        this.collector.results,
      );
    return this.oracle;
  }

  private async unlessRefused({ tests }: TestEnd, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof OutOfTime) throw error;
      this.collector.addNotExplored("Calls after a test", reasonFor(error), tests);
    }
  }
}

function usesFhe(contract: CompiledContract): boolean {
  return [constructorOf(contract), ...functionsOf(contract)].some((fn) => fheFunctionsBehind(fn).length > 0);
}

/** A base of a contract that is deployed is tried as a part of that. */
function isMissing(contract: CompiledContract, deployed: Set<CompiledContract>): boolean {
  const [{ source, start }] = contract.declarations;
  const isIt = (other: CompiledContract["declarations"][number]): boolean =>
    other.source.name === source.name && other.start === start;
  return (
    usesFhe(contract) &&
    !/\.[ts]\.sol$/.test(source.name) &&
    ![...deployed].some(({ declarations }) => declarations.some(isIt))
  );
}
