import type { Draws } from "../../../../circuit/draws";
import type { Call } from "../../../facts/abi/calls";
import type { ContractFunction } from "../../../facts/abi/functions";
import type { StartingPoint } from "../starting-points";
import type { Target } from "../world/contracts";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import { Executor, type Position, type SearchState } from "./executor";
import { CallGenerator } from "./generator";
import { type Attempt, Retrier } from "./retrier";

/** What a caller is told by the search that it is a part of. */
export interface Search extends SearchState {
  mayUseFhe(fn: ContractFunction): boolean;
  /** Told how each attempt at a function ended. */
  noteAttempt(sent: Execution): void;
  /** Lists a state as not explored. */
  leave(position: Position, reason: string): void;
}

/** All that it takes to make calls to one deployment of a contract. */
export class Caller {
  readonly executor: Executor;
  readonly generator: CallGenerator;
  readonly retrier: Retrier;
  /** The contracts that it has been seen to call. */
  readonly neighbours: Target[] = [];
  /** Unset until it has been deployed. */
  target?: Target;

  constructor(
    readonly world: World,
    point: StartingPoint,
    readonly search: Search,
    readonly draws: Draws,
  ) {
    this.executor = new Executor(world, point, search);
    this.generator = new CallGenerator(world, search.observations, draws);
    this.retrier = new Retrier(world, this.generator, search.observations, this.executor);
  }

  /** The contract, and the latest of each kind that it has made. */
  targets(): Target[] {
    const products = this.world.contracts.madeBy(this.target!.address);
    return [this.target!, ...new Map(products.map((each) => [each.contract, each])).values()];
  }

  async attempt(call: Call, attempt?: Attempt): Promise<Execution | undefined> {
    const sent = await this.retrier.attempt(call, attempt);
    if (sent === undefined) return undefined;
    this.search.noteAttempt(sent);
    // One that refused the call may be a token that has given no approval yet.
    for (const address of sent.trace.called) {
      const contract = this.world.contracts.at(address);
      const isKnown =
        this.neighbours.some((each) => each.address === address) ||
        this.targets().some((each) => each.contract === contract);
      if (contract !== undefined && !isKnown) this.neighbours.push({ address, contract });
    }
    return sent;
  }
}
