import { adviseReader } from "../../errors/advise-reader";
import { findPlaintext } from "../../mocks/reading/plaintexts";
import type { ReadReport } from "../../mocks/reading/read-calls";
import { lagError, refusalError } from "../../mocks/reading/refusals";
import type { Provider } from "../../mocks/rpc";
import { ZERO_ADDRESS } from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf } from "../../protocol/text";
import type { ProjectPaths } from "../../sources/project-sources";
import type { KeptVariable, Variables } from "./variables";

export const MOST_READS = 200;

export interface LoggedRead extends ReadReport {
  /** Who asked, and on whose access. Both are absent for a read with no permit. */
  reader?: string;
  issuer?: string;
  at: Date;
  waitedMs?: number;
  /** A client that tries again adds to this, and not to the log. */
  times: number;
  /** Filled in once the chain has been asked. */
  outcome?: { holders: KeptVariable[]; value?: bigint; reason?: string };
}

/** The latest reads. They stay through snapshots, as they happened all the same. */
export class ReadLog {
  /** Oldest first. */
  entries: LoggedRead[] = [];

  constructor(
    private readonly project: ProjectPaths,
    private readonly chain: Provider,
    private readonly variables: Variables,
  ) {}

  add(report: ReadReport): void {
    const { permit, handle, refusal, isLagged } = report;
    const issuer = permit?.issuer.toLowerCase();
    const reader = permit === undefined || permit.recipient === ZERO_ADDRESS ? issuer : permit.recipient.toLowerCase();
    const read: LoggedRead = { ...report, reader, issuer, at: new Date(), times: 1 };

    const last = this.entries.findLast(
      (each) => each.handle === handle && each.reader === reader && each.issuer === issuer,
    );
    const isRepeat = last?.refusal === refusal && last.isLagged === isLagged;
    if (last?.refusal === "NotReady") {
      if (isRepeat) return;
      read.waitedMs = read.at.getTime() - last.at.getTime();
    } else if (isRepeat) Object.assign(read, { times: last.times + 1, waitedMs: last.waitedMs });
    const replaced = isRepeat || last?.refusal === "NotReady" ? last : undefined;
    this.entries = [...this.entries.filter((each) => each !== replaced), read].slice(-MOST_READS);
  }

  async explain(reads: LoggedRead[]): Promise<void> {
    for (const read of reads.filter(({ outcome }) => outcome === undefined)) {
      const holders = this.variables.holdersOf(read.handle);
      read.outcome =
        read.refusal === ""
          ? { holders, value: await findPlaintext(this.chain, read.handle) }
          : { holders, reason: await this.reasonFor(read) };
    }
  }

  /** Where a grant is missing, for `account` or with none for everyone. */
  advise = (handle: bigint, account?: string): Promise<string | undefined> =>
    // The refusal matters more than a fault in explaining it.
    adviseReader(this.project, this.chain, handle, account).catch(() => undefined);

  private async reasonFor({ refusal, isLagged, handle, permit }: ReadReport): Promise<string> {
    const lag = lagError(handle, permit).detail;
    if (isLagged) return lag;
    const error = await refusalError(this.chain, refusal, handle, permit, this.advise).catch((fault: unknown) => fault);
    const reason = error instanceof CofheError ? error.detail : messageOf(error);
    // The chain has moved on since.
    return reason === lag ? "It had not been granted when it was asked for, and has been since." : reason;
  }
}
