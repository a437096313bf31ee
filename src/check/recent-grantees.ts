import type { Recording } from "../replay/recording/recording";

const MOST_HANDLES = 4096;

/** Who was lately granted each handle. The chain cannot list them, and only says yes or no for a given account. */
export class RecentGrantees {
  /** For each handle and account, the contracts that granted it. */
  private readonly grants = new Map<bigint, Map<string, Set<string>>>();

  note({ grants }: Recording): void {
    for (const { kind, handle, account, place } of grants) {
      if (kind !== "lasting") continue;
      const accounts = this.grants.get(handle) ?? new Map<string, Set<string>>();
      this.grants.set(handle, accounts.set(account!, new Set(accounts.get(account!)).add(place.address)));
      if (this.grants.size > MOST_HANDLES) this.grants.delete(this.grants.keys().next().value!);
    }
  }

  /**
   * Some may have lost it to a snapshot.
   * @param granters Only the grants of these contracts count, if they are given.
   */
  of(handle: bigint, granters?: string[]): string[] {
    const counts = (contracts: Set<string>): boolean => granters?.some((granter) => contracts.has(granter)) ?? true;
    return [...(this.grants.get(handle) ?? [])].flatMap(([account, contracts]) => (counts(contracts) ? account : []));
  }
}
