import type { Transaction } from "../../mocks/blocks/mined";
import type { Journal } from "../../replay/evm/journal";
import { NotReplayed } from "../../replay/evm/not-replayed";
import { State } from "../../replay/evm/state";
import type { Surroundings } from "../../replay/evm/surroundings";
import type { Recorder } from "../../replay/recording/recorder";
import { TASK_MANAGER } from "../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf } from "../../sources/compiled-code";
import { selectorIn } from "../../sources/function-name";
import type { ProjectSources } from "../../sources/project-sources";
import type { Reach } from "../model/grounds";
import { isStrangers, STRANGER } from "./actors";
import type { Facts } from "./facts";
import { type Role, rolesUsed, succeeds } from "./roles";
import { userListsIn } from "./users";

/** A transaction that gave slots their first value, and so may have given a role. */
interface RoleGrant {
  surroundings: Surroundings;
  order: number;
  /** The state that it began on, where there is no chain to ask. */
  before?: State;
  /** Worked out when it is first needed. */
  reach?: Reach;
}

/** Whether a transaction is a deployment or calls an initializer. Anyone may call that, but only once, and the deployer does. */
function isSetUp({ to, input }: Transaction, contracts: CompiledContract[]): boolean {
  const selector = selectorIn({ input });
  return !to || contracts.flatMap(definitionsOf).some((each) => each.selector === selector && each.initializes);
}

/**
 * Tells whether anyone could make a call on one chain.
 *
 * The same call from another address would revert for the wrong reasons: its inputs are signed for the sender, and the
 * other has no balance, allowance or position. So the sender keeps all of those, loses its roles, and calls again.
 */
export class Privileges {
  /** By `slotKey`. */
  private readonly roleGrants = new Map<string, RoleGrant | undefined>();
  private readonly userLists = new Set<string>();
  /** The contracts in which another account's call has named the stranger. */
  private readonly admitted = new Set<string>();
  private count = 0;

  constructor(
    private readonly journal: Journal,
    private readonly sources: ProjectSources,
  ) {}

  /** To be called with each transaction that has been replayed. */
  note({ machine: { surroundings, originals }, paths }: Recorder, before?: State): void {
    const { transaction } = surroundings;
    const contracts = paths.contractsAt(transaction.to?.toLowerCase() ?? "");
    const roleGrant = isSetUp(transaction, contracts) ? undefined : { surroundings, order: this.count++, before };
    if (!isStrangers(transaction.from) && transaction.input.includes(STRANGER.slice(2)))
      this.journal.add(this.admitted, transaction.to ?? "");
    for (const [slot, word] of originals)
      if (word === 0n && !slot.startsWith(TASK_MANAGER)) this.journal.set(this.roleGrants, slot, roleGrant);
  }

  /** To be told of each transaction that touches an encrypted value, before it is asked about. */
  noteUsers(facts: Facts): void {
    for (const list of userListsIn(facts)) this.journal.add(this.userLists, list);
  }

  /** The stranger has only what anyone can get, until it is put on a list, which may be one of minters. */
  async reachOfCall({ transaction, recorder }: Facts, before: State): Promise<Reach> {
    return isStrangers(transaction.from) && this.admitted.size === 0
      ? "anyone"
      : this.reachOf(recorder.machine.surroundings, before);
  }

  /** @param order Only what was noted before this can have given the sender a role. */
  async reachOf(surroundings: Surroundings, before: State, order = Infinity): Promise<Reach> {
    if (!surroundings.transaction.to) return "deployer";
    try {
      const roles = await rolesUsed(surroundings, before, this.sources);
      if (roles === undefined) return "unknown";
      const state = before.fork();
      let hasLostAny = false;
      for (const role of roles) {
        if (this.userLists.has(role.list ?? "") || (await this.isOpenToAll(role, before, order))) continue;
        role.takeAway(state);
        hasLostAny = true;
      }
      return !hasLostAny || (await succeeds(surroundings, state)) ? "anyone" : "privileged";
    } catch (error) {
      if (error instanceof NotReplayed) return "unknown";
      throw error;
    }
  }

  /** Whether it came from a call that a stranger could have made too, as the owner of a position does. */
  private async isOpenToAll({ contract, slot }: Role, { provider }: State, order: number): Promise<boolean> {
    const roleGrant = slot === undefined ? undefined : this.roleGrants.get(slot);
    if (roleGrant === undefined || roleGrant.order >= order) return false;
    const { surroundings } = roleGrant;
    const { block, transaction: own } = surroundings;
    const before = roleGrant.before ?? new State(provider, Number(block.number) - 1);
    if (roleGrant.reach === undefined) {
      for (const transaction of block.transactions.slice(0, block.transactions.indexOf(own)))
        await succeeds({ ...surroundings, transaction }, before);
      roleGrant.reach = await this.reachOf(surroundings, before, roleGrant.order);
    }
    // One who has a factory make a contract is its deployer.
    return roleGrant.reach !== "privileged" && (await before.code(contract)) !== "0x";
  }
}
