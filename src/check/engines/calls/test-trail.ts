import type { Call } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import type { LoggedBlock } from "../../model/test-end";
import { addsTo, type Lead, lookAt, type Position, type SearchState } from "./search/executor";
import { LIMITS } from "./search/weights";
import { middleOf, type StartingPoint } from "./starting-points";
import type { Target } from "./world/contracts";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** A lead in a test. With `only`, it is the state in which the test called that function. */
export type TestLead = Lead & { only?: ContractFunction };

/** What one test did with one deployment of a contract, and so where in that test calls are made up. */
export class TestTrail {
  target!: Target;
  /** For each block, its transactions' calls. */
  private readonly calls: Array<Array<Call | undefined>>;
  private readonly points = new Map<number, StartingPoint>();
  /** By how many blocks come before them. */
  private readonly found: Array<Pick<TestLead, "changed" | "only"> & { depth: number }> = [];
  /** How many blocks it takes to deploy the contract and to call its initializer. Before that it is not whole. */
  private setUp = 1;

  constructor(
    readonly end: StartingPoint,
    private readonly address: string,
  ) {
    this.calls = end.blocks.map(() => []);
  }

  async learn(world: World, state: SearchState): Promise<void> {
    const look = (sent: Execution): void => {
      const { call, trace } = sent;
      const { depth } = world;
      const [covered, { kinds, variables }] = lookAt(sent, world, state);
      state.observations.noteReads(sent, world);
      state.coverage.add(covered);
      this.calls[depth - 1].push(call);
      const isOwn = call?.to === this.address;
      if (trace.created.includes(this.address) || (isOwn && call.fn.initializes)) this.setUp = depth;
      else if (isOwn && state.admits(`tested ${call.fn.id}`, 1)) this.found.push({ depth: depth - 1, only: call.fn });
      if (addsTo(state.effects, kinds)) this.found.push({ depth, changed: variables });
    };
    // Blocks that the world has already would not be looked at.
    world.backTo(0);
    await world.goTo(this.end.blocks, { records: false, look });
    this.target = { address: this.address, contract: world.contracts.at(this.address)! };
  }

  /** The test's end, each state in which it left a new kind of effect, and perhaps the deployment. The latest is first. */
  leads(hasDeployment: boolean): TestLead[] {
    const last = this.calls.findLastIndex((calls) => calls.length > 0) + 1;
    const middle = this.found.filter(({ depth }) => depth >= this.setUp && depth < last).reverse();
    const all = [{ depth: last }, ...middle, ...(hasDeployment && this.setUp < last ? [{ depth: this.setUp }] : [])];
    return all.map(({ depth, ...rest }) => ({ ...rest, point: this.pointAt(depth), calls: [] }));
  }

  /** Equal for deployments that were given the same. */
  get deployment(): string {
    const blocks = this.end.blocks.slice(0, this.setUp);
    const isOwn = ({ contracts }: LoggedBlock): boolean => contracts.includes(this.address);
    return blocks
      .filter(isOwn)
      .flatMap(({ transactions }) => transactions.map(({ transaction }) => transaction.input))
      .join();
  }

  /** The same position, with the test's last calls as if they were made up. */
  historyOf({ point, calls }: Position): Position {
    const earlier: Call[] = [];
    let depth = point.blocks.length;
    for (; depth > this.setUp && earlier.length + calls.length < LIMITS.repeatedCalls; depth--) {
      const block = this.calls[depth - 1];
      // More calls of one function are only more of the same.
      const isNeeded = (call?: Call): call is Call =>
        call !== undefined && earlier.filter(({ fn }) => fn === call.fn).length < 2;
      if (!block.every(isNeeded)) break;
      earlier.unshift(...block.map((call) => ({ ...call, isOfTest: true })));
    }
    return { point: this.pointAt(depth), calls: [...earlier, ...calls] };
  }

  private pointAt(depth: number): StartingPoint {
    if (!this.points.has(depth)) this.points.set(depth, middleOf(this.end, depth, this.calls));
    return this.points.get(depth)!;
  }
}
