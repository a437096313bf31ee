import type { ProjectSources } from "../../../sources/project-sources";
import { doubtAboutGas } from "../../../replay/evm/block-replay";
import { Machine } from "../../../replay/evm/machine";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { State } from "../../../replay/evm/state";
import type { Transaction } from "../../../mocks/blocks/mined";
import { runTransaction } from "../../../replay/evm/transaction";
import { Recorder } from "../../../replay/recording/recorder";
import type { Breach } from "../../model/rule";
import { anySceneOf, type Scene } from "../../facts/facts";
import type { Holders } from "./stored-handles";
import type { StudiedHistory } from "../inputs/history";

/** An account that has nothing to do with the test. */
export const STRANGER = "0x000000000000000000000000000000000000beef";

/** The test's own limit may be an estimate that only its own course fits. */
const AMPLE_GAS = 16_777_216;

/** A breach, and the call that showed it. */
export interface Tried {
  breach: Breach;
  shownBy: Scene;
  /** What the test had in the place of the breach's handle or value. */
  was?: string;
}

/** A mined transaction, to be run otherwise in the checker's EVM. The chain never sees any of it. */
export class Trial {
  readonly after: State;
  /** For each handle that came from outside, others of its type that a contract held at the time. */
  readonly others: Map<bigint, bigint[]>;
  /** Why something was not tried, for the list of what was not explored. */
  readonly open = new Set<string>();
  /** Whether the chain had read a handle in the clear before this transaction. */
  readonly wasRead: (handle: bigint) => boolean;

  constructor(
    readonly honest: Scene,
    readonly before: State,
    private readonly sources: ProjectSources,
    history: StudiedHistory,
    readonly holders: Holders,
    readonly isMadeUp = false,
  ) {
    const { recording, recorder, transaction } = honest;
    const { count } = holders;
    this.wasRead = (handle) => holders.wasReadBy(handle, count);
    this.after = recorder.machine.state.fork();
    const othersLike = (handle: bigint, user: string): bigint[] =>
      [transaction.to?.toLowerCase() ?? user, user].flatMap((contract) => history.othersLike(handle, contract));
    this.others = new Map([...recording.supplied].map(([handle, user]) => [handle, othersLike(handle, user)]));
  }

  /** Runs the transaction with some changes, on a copy of `state`. Gives nothing if it reverts. */
  async run(changes: Partial<Transaction>, state = this.before): Promise<Scene | undefined> {
    const machine = this.machineOn(state.fork(), changes);
    const recorder = (machine.observer = new Recorder(machine, this.sources));
    const { ok } = await runTransaction(machine);
    const doubt = doubtAboutGas(machine);
    if (doubt !== undefined) throw new NotReplayed(doubt);
    return ok ? anySceneOf(recorder, await recorder.finish(false), this.sources) : undefined;
  }

  machineOn(state: State, changes: Partial<Transaction> = {}): Machine {
    const { surroundings } = this.honest.recorder.machine;
    const gas = String(Math.max(AMPLE_GAS, Number(surroundings.transaction.gas)));
    return new Machine(state, { ...surroundings, transaction: { ...surroundings.transaction, gas, ...changes } });
  }

  leaveOpen(reason: string): void {
    this.open.add(reason);
  }

  /** @param noun What the items are, for the report of those that are left. */
  firstOf<Item>(items: Item[], most: number, noun: string): Item[] {
    if (items.length > most) this.leaveOpen(`only the first ${most} of its ${items.length} ${noun} were changed`);
    return items.slice(0, most);
  }
}
