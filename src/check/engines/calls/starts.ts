import { CODE } from "../../../generated/code";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { NOT_THE_MOCK, TASK_MANAGER } from "../../../replay/recording/task-manager";
import type { CompiledContract } from "../../../sources/compiled-code";
import type { TestEnd } from "../../model/test-end";
import { coverageOf } from "./search/coverage";
import type { SearchState } from "./search/executor";
import type { Target } from "./world/contracts";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** The end of a test that reached something new. */
export interface StartingState {
  end: TestEnd;
  /** The contracts in which it did. */
  targets: Target[];
  /** All that are there. */
  contracts: CompiledContract[];
}

/** Runs the tests' transactions again, to learn from them and to choose the states to start from. */
export class StartingStates {
  readonly starts: StartingState[] = [];
  /** Each contract that a test deploys. */
  readonly deployed = new Set<CompiledContract>();
  private readonly reached = new Set<number>();

  constructor(private readonly state: SearchState) {}

  /** Gives the project's contracts that the test called and whose deployment was not seen. They get no made-up calls. */
  async add(end: TestEnd, world: World): Promise<Target[]> {
    const { reached, deployed } = this;
    const { observations, risks, coverage } = this.state;
    const withNewBranches = new Set<string | undefined>();
    const called = new Set<string>();
    const look = (sent: Execution): void => {
      if (world.state.peekCode(TASK_MANAGER) !== CODE.MockTaskManager) throw new NotReplayed(NOT_THE_MOCK);
      observations.learnFrom(sent, world);
      risks.learnFrom(sent, world);
      // The rules have seen the tests' transactions, but have confirmed no risk in them.
      const taken = risks.in(sent, world).filter(({ confirm }) => confirm === undefined);
      coverage.add(coverageOf(sent, world, risks.featuresOf(sent, world), taken));
      if (sent.trace.usesTaskManager) for (const address of sent.trace.called) called.add(address);
      const { size } = reached;
      for (const branch of sent.trace.branches) reached.add(branch);
      if (reached.size > size) withNewBranches.add(sent.call?.to);
    };
    await world.goTo(end.blocks, { records: false, look });

    const all = world.contracts.targets;
    const targets = all.filter(({ address, contract }) => {
      const isFirst = !deployed.has(contract);
      deployed.add(contract);
      return isFirst || withNewBranches.has(address);
    });
    if (targets.length > 0 || this.starts.length === 0)
      this.starts.push({ end, targets, contracts: all.map(({ contract }) => contract) });
    return [...called].flatMap((address) => {
      const code = world.contracts.at(address) ? undefined : world.state.peekCode(address);
      const contract = code && world.sources.recognise(code)?.contract;
      return contract ? { address, contract } : [];
    });
  }
}
