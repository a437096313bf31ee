import type { Transaction } from "../../../mocks/blocks/mined";
import { doubtAboutGas } from "../../../replay/evm/block-replay";
import { Machine } from "../../../replay/evm/machine";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import type { State } from "../../../replay/evm/state";
import { runTransaction } from "../../../replay/evm/transaction";
import { Recorder } from "../../../replay/recording/recorder";
import { anyFactsOf, type Facts } from "../../facts/facts";
import type { StoredHandles } from "./stored-handles";

/** The test's own limit may be an estimate, which a changed call would exceed. */
const AMPLE_GAS = 16_777_216;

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
    readonly original: Facts,
    readonly before: State,

    readonly stored: StoredHandles,
  ) {
    const { recording, recorder, transaction } = original;
    const { count } = stored;
    this.wasRead = (handle) => stored.wasReadBy(handle, count);
    this.after = recorder.machine.state.fork();
    const othersLike = (handle: bigint, user: string): bigint[] =>
      [transaction.to?.toLowerCase() ?? user, user].flatMap((contract) => stored.othersLike(handle, contract));
    this.others = new Map([...recording.supplied].map(([handle, user]) => [handle, othersLike(handle, user)]));
  }

  /** Runs the transaction with some changes, on a copy of `state`. Gives nothing if it reverts. */
  async run(changes: Partial<Transaction>, state = this.before): Promise<Facts | undefined> {
    const machine = this.machineOn(state.fork(), changes);
    const recorder = (machine.observer = new Recorder(machine, this.original.sources));
    const { ok } = await runTransaction(machine);
    const doubt = doubtAboutGas(machine);
    if (doubt !== undefined) throw new NotReplayed(doubt);
    return ok ? anyFactsOf(recorder, await recorder.finish(false), this.original.sources) : undefined;
  }

  machineOn(state: State, changes: Partial<Transaction> = {}): Machine {
    const { surroundings } = this.original.recorder.machine;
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
