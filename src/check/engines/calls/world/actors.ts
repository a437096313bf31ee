import { toAddress } from "../../../../replay/evm/machine";
import { looksLikeAddress } from "../../../../sources/storage/slot-path";
import { leavesOf } from "../../../facts/abi/calls";
import { isStrangers } from "../../../facts/actors";
import { roleIn } from "../../../facts/roles";
import type { Execution } from "./execution";
import type { WorldState } from "./world-state";

/** For a chain that has too few accounts of its own. */
export const SPARE_ACCOUNTS = ["a11c", "b0b0", "ca40", "da5e", "e41c", "f4a2", "9ace", "4e1d"].map(
  (part) => `0x${part.repeat(10)}`,
);
const FEWEST_ACCOUNTS = 3;

/** The only accounts of a world, and those of them that may send. */
export interface FixedActors {
  accounts: string[];
  senders: string[];
}

/** The accounts that have a part in a world, other than the stranger, and which of them the tests gave a role. */
export class Actors {
  // The state's journal undoes these.
  private readonly seen = new Set<string>();
  private readonly withRole = new Set<string>();

  constructor(
    private readonly state: WorldState,
    private readonly chainAccounts: string[],
    private readonly fixed?: FixedActors,
  ) {}

  /** Those that the tests used, the first deployer first, and others if they are few. */
  get accounts(): string[] {
    if (this.fixed) return this.fixed.accounts;
    return this.seen.size >= FEWEST_ACCOUNTS
      ? [...this.seen]
      : [...this.seen, ...this.unused()].slice(0, FEWEST_ACCOUNTS);
  }

  /** An account that has done nothing yet. */
  get newcomer(): string | undefined {
    return this.unused()[0];
  }

  has(address: string): boolean {
    return this.seen.has(address);
  }

  maySend(address: string): boolean {
    return this.fixed?.senders.includes(address) ?? (this.seen.has(address) || this.accounts.includes(address));
  }

  /** Whether it has been given a role or an approval. */
  hasRole(account: string): boolean {
    return this.withRole.has(account);
  }

  async note(sent: Execution): Promise<void> {
    const { state } = this;
    const { transaction, call } = sent;
    const from = transaction.from.toLowerCase();
    if (isStrangers(from)) return;
    const words = leavesOf(call?.args ?? []).flatMap((leaf) =>
      "word" in leaf && leaf.shape.type === "address" ? leaf.word : [],
    );
    // A deployment's arguments end its data.
    const named = transaction.to ? [] : this.chainAccounts.filter((each) => transaction.input.includes(each.slice(2)));
    for (const address of [from, ...words.filter(looksLikeAddress).map(toAddress), ...named])
      if (!this.seen.has(address) && (await state.code(address)) === "0x") state.journal.add(this.seen, address);
    if (!sent.isMadeUp) await this.noteRoles(from, sent);
  }

  unused(): string[] {
    return (this.fixed?.senders ?? [...this.chainAccounts, ...SPARE_ACCOUNTS]).filter(
      (account) => !this.seen.has(account),
    );
  }

  /** What an account gives itself is no role, unless it does so as the deployer. */
  private async noteRoles(from: string, { transaction, call, trace }: Execution): Promise<void> {
    const { state } = this;
    const isSetUp = !transaction.to || call?.fn.initializes !== undefined;
    const others = [...this.seen].filter((account) => isSetUp || account !== from);
    for (const write of trace.writes.values()) {
      if (write.word === 0n || state.plaintextOf(write.word) !== undefined) continue;
      const path = trace.paths.of(write);
      for (const account of others) {
        const role = roleIn(write.word, path, account);
        // Any other number under an account may be its balance, unless the sender has filed it under itself too.
        const isApproval = role !== undefined && account !== from && path.accounts.includes(from);
        if (role === "address" || role === "flag" || isApproval) state.journal.add(this.withRole, account);
      }
    }
    for (const address of trace.created) {
      const code = await state.code(address);
      for (const account of others) if (code.includes(account.slice(2))) state.journal.add(this.withRole, account);
    }
  }
}
