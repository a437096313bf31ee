import type { Recording } from "./recording/recording";

const MOST_HANDLES = 4096;

/** Who was lately granted each handle. The chain cannot list them, and only says yes or no for a given account. */
export class RecentGrantees {
  private readonly accounts = new Map<bigint, Set<string>>();

  note({ grants }: Recording): void {
    for (const { kind, handle, account } of grants) {
      if (kind !== "lasting") continue;
      this.accounts.set(handle, (this.accounts.get(handle) ?? new Set<string>()).add(account!));
      if (this.accounts.size > MOST_HANDLES) this.accounts.delete(this.accounts.keys().next().value!);
    }
  }

  /** Some may have lost it to a snapshot. */
  of(handle: bigint): string[] {
    return [...(this.accounts.get(handle) ?? [])];
  }
}
