import { Draws } from "../../../circuit/draws";
import { hashOf } from "../../../replay/evm/hashing";
import { reasonFor } from "../../../replay/evm/not-replayed";
import { type CompiledCode, type CompiledContract, fullNameOf } from "../../../sources/compiled-code";
import { functionsOf } from "../../facts/abi/functions";
import { now } from "../../model/progress";
import type { TestEnd } from "../../model/test-end";
import { type Job, productsOf } from "./plan";
import { OutOfTime, type SearchLog } from "./search-log";
import { Caller } from "./search/caller";
import { Deployer } from "./search/deployer";
import type { Position } from "./search/executor";
import { Sweep } from "./search/sweep";
import { takeWalks } from "./search/walks";
import { LIMITS } from "./search/weights";
import { endOf, freshChain, type StartingPoint } from "./starting-points";
import { TestTrail } from "./test-trail";

export interface SearchSettings {
  ends: TestEnd[];
  /** The time at which a fresh chain starts. */
  time: number;
  seed: number;
  /** For each function, in the random walks. */
  calls: number;
}

/** One deployment of the contract, and the states of it in which the sweep began. */
interface Visit {
  caller: Caller;
  sweep: Sweep;
  starts: Position[];
}

/** The search of one contract. Nothing in it depends on another's, so it finds the same in any thread. */
export class ContractSearch {
  private readonly visits: Visit[] = [];

  constructor(
    private readonly job: Job,
    private readonly log: SearchLog,
    /** The creation code of each of the project's contracts. */
    private readonly codes: CompiledCode[],
    private readonly settings: SearchSettings,
  ) {}

  /** It does not depend on the seed. */
  async sweep(): Promise<void> {
    const { job, log, settings } = this;
    const trails: TestTrail[] = [];
    for (const slice of job.tested) {
      const trail = new TestTrail(endOf(slice, settings.ends), slice.address);
      await this.unlessRefused(trail.end, async () => {
        await trail.learn(await log.worldOn(trail.end.genesis), log);
        trails.push(trail);
      });
    }
    for (const trail of trails) await this.unlessRefused(trail.end, () => this.sweepTest(trail));

    const contract = trails[0]?.target.contract ?? this.codeOf(job.contract)?.contract;

    if (job.tested.length === 0) await this.deployAndSweep(contract!);
    // What its factory would not make is deployed directly.
    for (const product of contract ? this.productsOf(contract) : [])
      if (log.isUntouched(product)) await this.deployAndSweep(product);
  }

  /** @param deadline After which the time is better spent on the contracts that have had no sweep. */
  async walk(deadline: number): Promise<void> {
    const { job, log, settings, visits } = this;
    const seed = Number(BigInt.asUintN(32, hashOf(Buffer.from(`${job.contract.split(":").at(-1)} ${settings.seed}`))));
    for (const [index, { caller, sweep, starts }] of visits.entries()) {
      const contracts = [caller.target!.contract, ...this.productsOf(caller.target!.contract)];
      const budget = log.budgetFor(contracts.flatMap(functionsOf), settings.calls / visits.length);
      const isSpent = (share: number): boolean => {
        if (budget.isSpent(share)) return true;
        if (now() > deadline) throw new OutOfTime();
        return false;
      };
      caller.draws.restart(seed + index);
      await this.unlessRefused(starts[0].point, () => takeWalks(caller, sweep, starts, { ...budget, isSpent }));
    }
  }

  private async sweepTest(trail: TestTrail): Promise<void> {
    const caller = new Caller(await this.log.worldOn(trail.end.genesis), trail.end, this.log, new Draws(1));
    caller.target = trail.target;
    const sweep = new Sweep(caller, (position) => trail.historyOf(position));
    const leads = trail.leads(this.log.admits(`deployment ${trail.deployment}`, 1));
    this.visits.push({ caller, sweep, starts: leads.filter(({ changed, only }) => !changed && !only) });
    for (const lead of leads) await sweep.from(lead, lead.only);
  }

  private async deployAndSweep(contract: CompiledContract): Promise<void> {
    const { job, log, settings } = this;
    const { ends, time } = settings;
    const point = job.host ? endOf(job.host, ends) : freshChain(time, ends[0]);
    for (let round = 0; round < LIMITS.deployments && (round === 0 || log.hasUnrun(contract)); round++) {
      await this.unlessRefused(point, async () => {
        const caller = new Caller(await log.worldOn(point.genesis), point, log, new Draws(1 + round));
        const { world, executor } = caller;
        await executor.goTo({ point, calls: [] });
        const deployer = new Deployer(caller, this.codes, round === 0);
        const sent = await deployer.deploy(this.codeOf(fullNameOf(contract))!);
        if (!sent?.ok) return log.noteFailedDeployment(contract, sent);

        const address = sent.trace.created.at(-1)!;
        const start = executor.position;
        caller.target = { address, contract: world.contracts.at(address)! };
        // What the deployment did before it was whole is no state to start from.
        executor.leads.length = 0;
        executor.corpus.length = 0;
        const sweep = new Sweep(caller, (position) => position);
        this.visits.push({ caller, sweep, starts: [start] });
        await sweep.from(start);
      });
    }
  }

  private productsOf(factory: CompiledContract): CompiledContract[] {
    return productsOf(
      factory,
      this.codes.map(({ contract }) => contract),
    );
  }

  private codeOf(name: string): CompiledCode | undefined {
    return this.codes.find(({ contract }) => fullNameOf(contract) === name);
  }

  private async unlessRefused({ tests }: StartingPoint, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof OutOfTime) throw error;
      this.log.collector.addNotExplored("Calls after a test", reasonFor(error), tests);
    }
  }
}
