import { Draws } from "../../../circuit/draws";
import { shortAddress } from "../../../protocol/short-address";
import { byText } from "../../../protocol/text";
import { reasonFor } from "../../../replay/evm/not-replayed";
import type { CompiledCode, CompiledContract } from "../../../sources/compiled-code";
import type { ProjectSources } from "../../../sources/project-sources";
import { admitter } from "../../model/quota";
import { OUT_OF_TIME } from "../inputs/other-inputs";
import type { Collector } from "../../model/collector";
import { now, Progress } from "../../model/progress";
import type { MadeCall } from "../../facts/abi/calls";
import { constructorOf, type Entrance, entrancesOf } from "../../facts/abi/functions";
import { Evidence } from "./candidate-pool";
import { Judge } from "./oracle";
import { fheFunctionsBehind } from "./reach";
import { Leads } from "../../rules/strangers-calls";
import { Deployer, suitability } from "./search/deployer";
import { Dispatch, type SearchState } from "./search/executor";
import { Experience } from "./search/observations";
import { Novelty } from "./search/coverage";
import { Search } from "./search/search";
import { Stops } from "./revert-reasons";
import { type Start, Survey } from "./starts";
import type { Genesis, TestEnd } from "./block-log";
import { Branches } from "./world/branches";
import { STRANGER } from "./world/contracts";
import { World } from "./world/world";

/** What the calls that no test made add to a run's results, beside their findings. */
export interface CallsMade {
  count: number;
  dropped: number;
  /** By `sourceKey`: the functions in which an FHE call ran, and what stopped the calls to others. */
  ran: Record<string, true>;
  stops: Record<string, string>;
  /** Why some contracts were not tried at all, if any were not. */
  cutShort?: string;
}

export interface CampaignOptions {
  milliseconds: number;
  /** Whether to deploy the contracts that no test did. If only some tests ran, another may. */
  deploys?: boolean;
  seed?: number;
  onSent?: SearchState["onSent"];
}

// The effort for each function, shared among the states in which its contract is tried. A call that succeeds is one.
const EFFORT_WITH_FHE = 40;
const EFFORT_WITHOUT = 8;
/** And more for each that nothing has run yet. */
const EFFORT_UNTIL_RUN = 200;
const EFFORT_OF_A_REVERT = 0.2;
/** Made-up arguments may give a contract that is of no use. */
const DEPLOYMENTS = 3;
/** The part of the time that is kept for asking about other inputs, and for shrinking. */
const KEPT_TIME = 0.3;

const NOT_SEEN_MADE = "the checker did not see it deployed, and so knows only a part of its storage";

class OutOfTime extends Error {}

/** Makes the calls that no test made, when all tests have ended. */
export class Campaign implements SearchState {
  readonly experience = new Experience();
  readonly novelty = new Novelty();
  readonly leads = new Leads();
  readonly admits = admitter();
  readonly onSent: SearchState["onSent"];
  private readonly made: CallsMade = { count: 0, dropped: 0, ran: {}, stops: {} };
  private readonly branches: Branches;
  private readonly stops: Stops;
  private readonly evidence: Evidence;
  private readonly drops = new Map<Entrance, number>();
  private readonly progress = new Progress();
  private readonly deadline: number;
  private judge?: Judge;
  private searches = 0;
  private effort = 0;

  constructor(
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
    private readonly options: CampaignOptions,
  ) {
    this.onSent = options.onSent;
    this.branches = new Branches(sources);
    this.stops = new Stops(sources);
    this.deadline = now() + (1 - KEPT_TIME) * options.milliseconds;
    this.evidence = new Evidence(
      collector,
      this.experience,
      ({ genesis }) => this.judgeOn(genesis),
      now() + options.milliseconds,
    );
  }

  async run(): Promise<CallsMade> {
    try {
      const { starts, deployed } = await this.survey();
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
    await this.evidence.conclude();
    return { ...this.made, stops: this.stops.byFunction() };
  }

  count(hasSucceeded: boolean): void {
    this.effort += hasSucceeded ? 1 : EFFORT_OF_A_REVERT;
    this.progress.report(`${(++this.made.count).toLocaleString("en")} calls made that no test made`);
    if (now() > this.deadline) throw new OutOfTime();
  }

  drop({ entrance }: MadeCall, reason: string): void {
    this.made.dropped++;
    this.drops.set(entrance, (this.drops.get(entrance) ?? 0) + 1);
    this.stops.add(entrance, `was dropped, as ${reason}`);
    this.collector.addNotExplored(`A made-up call of ${entrance.title}`, reason, []);
    this.count(true);
  }

  private async survey(): Promise<Survey> {
    const survey = new Survey(this);
    // Processes end in any order. Tests that share blocks stay together, so that those are run once.
    const keyOf = ({ firstTests }: TestEnd): string => firstTests[0] ?? "";
    const ends = this.collector.results.ends.toSorted((a, b) => byText(keyOf(a), keyOf(b)));
    for (const [done, end] of ends.entries()) {
      if (now() > this.deadline) throw new OutOfTime();
      this.progress.report(`the ends of ${done} of ${ends.length} tests brought back`);
      await this.unlessRefused(end, async () => {
        for (const { address, contract } of await survey.add(end, (await this.judgeOn(end.genesis)).world))
          this.collector.addNotExplored(
            `Calls to ${contract.name} at ${shortAddress(address)}`,
            NOT_SEEN_MADE,
            end.tests,
          );
      });
    }
    return survey;
  }

  private async deploy(code: CompiledCode, codes: CompiledCode[], starts: Start[]): Promise<void> {
    const scores = starts.map(({ contracts }) => suitability(code.contract, contracts));
    const { end } = starts[scores.indexOf(Math.max(...scores))];
    for (let round = 0; round < DEPLOYMENTS && (round === 0 || this.hasUnrun(code.contract)); round++) {
      await this.searchFrom(end, code.contract, 1 + round, async (search, world) => {
        const sent = await new Deployer(world, search, codes).deploy(code);
        const address = sent?.ok ? sent.trace.created.at(-1)! : undefined;
        if (address !== undefined) return search.run({ address, contract: world.cast.contractAt(address)! });
        this.stopAll(
          code.contract,
          `was not called, as its deployment ${sent ? this.stops.reasonIn(sent.trace) : "was dropped"}`,
        );
      });
    }
  }

  private stopAll(contract: CompiledContract, reason: string): void {
    for (const entrance of [constructorOf(contract), ...entrancesOf(contract)]) this.stops.add(entrance, reason);
  }

  /** @param visits Among how many searches the contract's calls are shared. */
  private async searchFrom(
    end: TestEnd,
    contract: CompiledContract,
    visits: number,
    work: (search: Search, world: World) => Promise<void>,
  ): Promise<void> {
    const judge = await this.judgeOn(end.genesis);
    const { world } = judge;
    const dispatch = new Dispatch(judge, this);
    const first = this.effort;
    const entrances = entrancesOf(contract);
    const share =
      entrances.reduce(
        (sum, each) => sum + (fheFunctionsBehind(each).length > 0 ? EFFORT_WITH_FHE : EFFORT_WITHOUT),
        0,
      ) / visits;
    const takeVerdicts = (): void => {
      for (const verdict of dispatch.verdicts.splice(0)) {
        Object.assign(this.made.ran, verdict.results.ran);
        this.evidence.add(end, verdict);
      }
    };
    let spent = 0;
    const search = new Search(
      world,
      dispatch,
      {
        experience: this.experience,
        mayUseFhe: (entrance) => this.mayUseFhe(entrance),
        admits: this.admits,
        isSpent: () => {
          takeVerdicts();
          // A call that is out of turn is never sent, and must count all the same.
          spent = Math.max(this.effort - first, spent + EFFORT_OF_A_REVERT);
          return spent >= share + (EFFORT_UNTIL_RUN * entrances.filter((each) => this.isUnrun(each)).length) / visits;
        },
        weightOf: (entrance) => this.weightOf(entrance, spent >= share),
        noteStop: ({ ok, call, trace }) => {
          if (this.isUnrun(call!.entrance) && call!.from !== STRANGER)
            this.stops.add(call!.entrance, ok ? "succeeds without reaching it" : this.stops.reasonIn(trace));
        },
      },
      // A seed of its own, so that a change to one test leaves the other searches as they were.
      new Draws((this.options.seed ?? 1) * 65_537 + this.searches++),
    );
    try {
      await this.unlessRefused(end, async () => (await world.goTo(end.blocks), work(search, world)));
    } finally {
      takeVerdicts();
    }
  }

  /** It may do so through another contract or a library, which only a call shows. */
  private mayUseFhe(entrance: Entrance): boolean {
    return fheFunctionsBehind(entrance).length > 0 || (this.experience.usesFhe(entrance) ?? true);
  }

  /** @param isOvertime Whether the search goes on only for the functions that nothing has run. */
  private weightOf(entrance: Entrance, isOvertime: boolean): number {
    const usual = (this.mayUseFhe(entrance) ? 4 : 1) * (isOvertime ? 0.1 : 1);
    // One that has never succeeded may be the step that those wait for.
    const weight = this.isUnrun(entrance) ? 12 : this.experience.usesFhe(entrance) === undefined ? 6 : usual;
    // A call that loops takes as long as a thousand others.
    return weight / (1 + (this.drops.get(entrance) ?? 0)) ** 2;
  }

  private hasUnrun(contract: CompiledContract): boolean {
    return entrancesOf(contract).some((entrance) => this.isUnrun(entrance));
  }

  private isUnrun(entrance: Entrance): boolean {
    return fheFunctionsBehind(entrance).some((key) => !(key in this.made.ran || key in this.collector.results.ran));
  }

  private async judgeOn(genesis: Genesis): Promise<Judge> {
    if (this.judge?.world.chain.genesis !== genesis)
      this.judge = new Judge(
        await World.on(genesis, this.sources, this.branches),
        this.leads,
        this.collector.results.calls,
      );
    return this.judge;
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
  return [constructorOf(contract), ...entrancesOf(contract)].some(
    (entrance) => fheFunctionsBehind(entrance).length > 0,
  );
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
