import { CODE } from "../../../generated/code";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { NOT_THE_MOCK, TASK_MANAGER } from "../../../replay/recording/task-manager";
import type { CompiledContract } from "../../../sources/compiled-code";
import type { SearchState } from "./search/executor";
import { profileOf } from "./search/coverage";
import type { TestEnd } from "./block-log";
import type { Target } from "./world/contracts";
import type { Sent } from "./world/execution";
import type { World } from "./world/world";

/** The end of a test that reached something new. */
export interface Start {
  end: TestEnd;
  /** The contracts in which it did. */
  targets: Target[];
  /** All that are there. */
  contracts: CompiledContract[];
}

/** Runs the tests' transactions again, to learn from them and to choose the states to start from. */
export class Survey {
  readonly starts: Start[] = [];
  /** Each contract that a test deploys. */
  readonly deployed = new Set<CompiledContract>();
  private readonly reached = new Set<number>();

  constructor(private readonly state: SearchState) {}

  /** Gives the project's contracts that the test called and that no call can be made up for, as none saw them made. */
  async add(end: TestEnd, world: World): Promise<Target[]> {
    const { reached, deployed } = this;
    const { experience, leads, novelty } = this.state;
    const renewed = new Set<string | undefined>();
    const called = new Set<string>();
    const look = (sent: Sent): void => {
      if (world.state.peekCode(TASK_MANAGER) !== CODE.MockTaskManager) throw new NotReplayed(NOT_THE_MOCK);
      experience.learnFrom(sent, world);
      leads.learnFrom(sent, world);
      novelty.add(profileOf(sent, world));
      if (sent.trace.usesTaskManager) for (const address of sent.trace.called) called.add(address);
      const { size } = reached;
      for (const branch of sent.trace.branches) reached.add(branch);
      if (reached.size > size) renewed.add(sent.call?.to);
    };
    await world.goTo(end.blocks, { records: false, look });

    const all = world.cast.targets;
    const targets = all.filter(({ address, contract }) => {
      const isFirst = !deployed.has(contract);
      deployed.add(contract);
      return isFirst || renewed.has(address);
    });
    if (targets.length > 0 || this.starts.length === 0)
      this.starts.push({ end, targets, contracts: all.map(({ contract }) => contract) });
    return [...called].flatMap((address) => {
      const code = world.cast.contractAt(address) ? undefined : world.state.peekCode(address);
      const contract = code && world.sources.recognise(code)?.contract;
      return contract ? { address, contract } : [];
    });
  }
}
