import type { Journal } from "../../replay/evm/journal";
import type { Transaction } from "../../mocks/blocks/mined";
import type { Recorder } from "../../replay/recording/recorder";
import { type CompiledContract, definitionsOf } from "../../sources/compiled-code";
import { selectorIn } from "../../sources/function-name";
import type { ProjectSources } from "../../sources/project-sources";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { State } from "../../replay/evm/state";
import type { Surroundings } from "../../replay/evm/surroundings";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { type Office, officesUsed, succeeds } from "./roles";
import type { Reach } from "../severity/severity";

/** A transaction that gave slots their first value. */
interface Appointment {
  surroundings: Surroundings;
  order: number;
  /** The state that it began on, where there is no chain to ask. */
  before?: State;
  /** Worked out when it is first needed. */
  reach?: Reach;
}

/** Whether a transaction is a deployment or calls an initializer. Anyone may call that, but only once, and the deployer does. */
export function isSetUp({ to, input }: Transaction, contracts: CompiledContract[]): boolean {
  const selector = selectorIn({ input });
  return !to || contracts.flatMap(definitionsOf).some((each) => each.selector === selector && each.initializes);
}

/**
 * Tells who can make a call on one chain.
 *
 * A copy of the call from another address would revert for the wrong reasons: its inputs are signed for the sender, and
 * the other has no balance, allowance or position. So it is the sender that becomes a stranger. It keeps all of those,
 * loses whatever else sets it apart, and makes the call again.
 */
export class Privileges {
  /** By `slotKey`. */
  private readonly appointments = new Map<string, Appointment | undefined>();
  private count = 0;

  constructor(
    private readonly journal: Journal,
    private readonly sources: ProjectSources,
  ) {}

  /** To be called with each transaction that has been replayed. */
  note({ machine: { surroundings, originals }, paths }: Recorder, before?: State): void {
    const { transaction } = surroundings;
    const contracts = paths.contractsAt(transaction.to?.toLowerCase() ?? "");
    const appointment = isSetUp(transaction, contracts) ? undefined : { surroundings, order: this.count++, before };
    for (const [slot, word] of originals)
      if (word === 0n && !slot.startsWith(TASK_MANAGER)) this.journal.set(this.appointments, slot, appointment);
  }

  /** @param order Only what was noted before this can have appointed the sender. */
  async reachOf(surroundings: Surroundings, before: State, order = Infinity): Promise<Reach> {
    if (!surroundings.transaction.to) return "deployer";
    try {
      const offices = await officesUsed(surroundings, before, this.sources);
      if (offices === undefined) return "unknown";
      const state = before.fork();
      let hasLostAny = false;
      for (const office of offices) {
        if (await this.isOpenToAll(office, before, order)) continue;
        office.takeAway(state);
        hasLostAny = true;
      }
      return !hasLostAny || (await succeeds(surroundings, state)) ? "anyone" : "privileged";
    } catch (error) {
      if (error instanceof NotReplayed) return "unknown";
      throw error;
    }
  }

  /** Whether it came from a call that a stranger could have made too, as the owner of a position does. */
  private async isOpenToAll({ contract, slot }: Office, { provider }: State, order: number): Promise<boolean> {
    const appointment = slot === undefined ? undefined : this.appointments.get(slot);
    if (appointment === undefined || appointment.order >= order) return false;
    const { surroundings } = appointment;
    const { block, transaction: own } = surroundings;
    const before = appointment.before ?? new State(provider, Number(block.number) - 1);
    if (appointment.reach === undefined) {
      for (const transaction of block.transactions.slice(0, block.transactions.indexOf(own)))
        await succeeds({ ...surroundings, transaction }, before);
      appointment.reach = await this.reachOf(surroundings, before, appointment.order);
    }
    // One who has a factory make a contract is its deployer.
    return appointment.reach !== "privileged" && (await before.code(contract)) !== "0x";
  }
}
