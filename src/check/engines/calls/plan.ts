import { CODE } from "../../../generated/code";
import { shortAddress } from "../../../protocol/short-address";
import { byText } from "../../../protocol/text";
import { NotReplayed, reasonFor } from "../../../replay/evm/not-replayed";
import { NOT_THE_MOCK, TASK_MANAGER } from "../../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf, fullNameOf, isOfTests } from "../../../sources/compiled-code";
import type { ProjectSources } from "../../../sources/project-sources";
import { functionsOf } from "../../facts/abi/functions";
import type { Collector } from "../../model/collector";
import { now, Progress } from "../../model/progress";
import type { TestEnd } from "../../model/test-end";
import { usesFhe } from "./reach";
import type { Risks } from "./risks";
import { needsOf, Slicer } from "./slicing";
import type { Slice } from "./starting-points";
import { Branches } from "./world/branches";
import type { Execution } from "./world/execution";
import { World } from "./world/world";

/** The search of one contract. It is plain data. */
export interface Job {
  /** As `fullNameOf` gives it. */
  contract: string;
  /** The tests that deployed it first or ran new code through it, each with the deployment in which it did. */
  tested: Array<Slice & { address: string }>;
  /** For one that no test deploys: a test's end that has contracts which it needs. */
  host?: Slice;
}

const NOT_SEEN_MADE = "the checker did not see it deployed, and so knows only a part of its storage";

/** Runs the tests' transactions again, to choose where each contract's search starts. */
export class Planner {
  private readonly tested = new Map<string, { contract: CompiledContract; job: Job }>();
  /** By `fullNameOf`: the branches that the tests' calls of a contract have taken. */
  private readonly reached = new Map<string, Set<number>>();
  private readonly slicers = new Map<number, Slicer>();
  private readonly branches: Branches;
  private readonly all: CompiledContract[];
  private world?: World;

  constructor(
    private readonly sources: ProjectSources,
    private readonly collector: Collector,
    private readonly risks: Risks,
  ) {
    this.branches = new Branches(sources);
    this.all = sources.deployable().map(({ contract }) => contract);
  }

  /** Tells whether there was time for all tests. */
  async learnFromTests(deadline: number): Promise<boolean> {
    const { collector } = this;
    const { ends } = collector.results;
    const progress = new Progress();
    // Processes end in any order. Tests that share blocks stay together, so that those are run once.
    const keyOf = (index: number): string => ends[index].firstTests[0] ?? "";
    for (const [done, index] of [...ends.keys()].sort((a, b) => byText(keyOf(a), keyOf(b))).entries()) {
      if (now() > deadline) return false;
      progress.report(`the ends of ${done} of ${ends.length} tests brought back`);
      await this.learnFrom(ends[index], index).catch((error: unknown) =>
        collector.addNotExplored("Calls after a test", reasonFor(error), ends[index].tests),
      );
    }
    return true;
  }

  /** The contracts with FHE that no test deploys. One that a factory makes is left to the factory's search. */
  missing(): CompiledContract[] {
    const { all } = this;
    const deployed = [...this.tested.values()].map(({ contract }) => contract);
    const present = new Set(deployed.flatMap(({ declarations }) => declarations.map(placeOf)));
    const own = all.filter(({ declarations }) => !/\.[ts]\.sol$/.test(declarations[0].source.name));
    const made = new Set(own.flatMap((contract) => productsOf(contract, all)));
    // A base of a contract that is deployed is tried as a part of that.
    return own.filter(
      (contract) =>
        [contract, ...productsOf(contract, all)].some(usesFhe) &&
        !made.has(contract) &&
        !present.has(placeOf(contract.declarations[0])),
    );
  }

  /** The largest first, so that the threads end at about the same time. */
  jobs(missing: CompiledContract[]): Job[] {
    const deployments = missing.map((contract) => ({
      contract,
      job: { contract: fullNameOf(contract), tested: [], host: this.hostFor(contract) },
    }));
    const sizeOf = ({ contract }: { contract: CompiledContract }): number => functionsOf(contract).length;
    return [...this.tested.values(), ...deployments]
      .sort((a, b) => sizeOf(b) - sizeOf(a) || byText(a.job.contract, b.job.contract))
      .map(({ job }) => job);
  }

  private async learnFrom(end: TestEnd, index: number): Promise<void> {
    if (this.world?.chain.genesis !== end.genesis) this.world = await World.on(end.genesis, this.branches);
    const { world } = this;
    const withNewBranches = new Set<string>();
    const called = new Set<string>();
    const look = (sent: Execution): void => {
      if (world.state.peekCode(TASK_MANAGER) !== CODE.MockTaskManager) throw new NotReplayed(NOT_THE_MOCK);
      this.risks.learnFrom(sent, world);
      if (sent.trace.usesTaskManager) for (const address of sent.trace.called) called.add(address);
      if (sent.call?.fn.contract && this.takesNewBranch(sent)) withNewBranches.add(sent.call.to!);
    };
    await world.goTo(end.blocks, { records: false, look });

    const { targets } = world.contracts;
    const slicer = new Slicer(end, targets, this.all);
    this.slicers.set(index, slicer);
    for (const { address, contract } of targets) {
      if (isScaffolding(contract)) continue;
      const name = fullNameOf(contract);
      if (!this.tested.has(name)) this.tested.set(name, { contract, job: { contract: name, tested: [] } });
      else if (!withNewBranches.has(address)) continue;
      const slice = { end: index, blocks: slicer.blocksFor(contract, [address]), address };
      this.tested.get(name)!.job.tested.push(slice);
    }
    for (const address of called) {
      const code = world.contracts.at(address) ? undefined : world.state.peekCode(address);
      const contract = code && this.sources.recognise(code)?.contract;
      if (contract && !isScaffolding(contract))
        this.collector.addNotExplored(
          `Calls to ${contract.name} at ${shortAddress(address)}`,
          NOT_SEEN_MADE,
          end.tests,
        );
    }
  }

  private takesNewBranch({ call, trace }: Execution): boolean {
    const name = fullNameOf(call!.fn.contract!);
    const reached = this.reached.get(name) ?? this.reached.set(name, new Set()).get(name)!;
    const { size } = reached;
    for (const branch of trace.branches) reached.add(branch);
    return reached.size > size;
  }

  private hostFor(contract: CompiledContract): Slice | undefined {
    const needs = needsOf(contract, true, this.all);
    const scores = [...this.slicers].map(([end, slicer]) => ({ end, slicer, score: slicer.suitability(needs) }));
    const [best] = scores.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
    return best && { end: best.end, blocks: best.slicer.blocksFor(contract, []) };
  }
}

/** The contracts that one makes with `new`. */
export function productsOf(factory: CompiledContract, all: CompiledContract[]): CompiledContract[] {
  const names = new Set(definitionsOf(factory).flatMap(({ creates }) => creates));
  return names.size === 0 ? [] : all.filter(({ name }) => names.has(name));
}

/** A contract of the tests, with none of the project's code in it. Other contracts' searches still call it. */
function isScaffolding(contract: CompiledContract): boolean {
  return isOfTests(contract) && !usesFhe(contract);
}

function placeOf({ source, start }: CompiledContract["declarations"][number]): string {
  return `${source.name}@${start}`;
}
