import { adviseReader } from "../../errors/advise-reader";
import { callMock } from "../../mocks/calls";
import type { ReadReport } from "../../mocks/reading/read-calls";
import { generalAdvice, lagError, refusalError } from "../../mocks/reading/refusals";
import type { Provider } from "../../mocks/rpc";
import { ZERO_ADDRESS } from "../../protocol/addresses";
import { messageOf } from "../../protocol/text";
import type { ProjectPaths } from "../../sources/project-sources";
import type { Period } from "./periods";
import type { KeptVariable, Variables } from "./variables";

export const MOST_READS = 200;

const GRANTED_SINCE = "It had not been granted when it was asked for, and has been since.";

export interface LoggedRead extends ReadReport {
  id: number;
  period: Period;
  /** Who asked, and on whose access. Both are absent for a read with no permit. */
  reader?: string;
  issuer?: string;
  at: Date;
  waitedMs?: number;
  /** A client that tries again adds to this, and not to the log. */
  times: number;
  /** Filled in once the chain has been asked. */
  holders?: KeptVariable[];
  reason?: string;
  /** False until then, and again once the chain has changed in a way that `reason` may depend on. */
  isExplained: boolean;
}

/** The latest reads. Those that a revert has undone stay, as they happened all the same. */
export class ReadLog {
  /** Oldest first. */
  entries: LoggedRead[] = [];
  private count = 0;

  constructor(
    private readonly project: ProjectPaths,
    private readonly chain: Provider,
    private readonly variables: Variables,
  ) {}

  add(report: ReadReport, period: Period): void {
    const { permit, handle, refusal, isLagged } = report;
    const issuer = permit?.issuer.toLowerCase();
    const reader = permit === undefined || permit.recipient === ZERO_ADDRESS ? issuer : permit.recipient.toLowerCase();
    const read: LoggedRead = {
      ...report,
      id: ++this.count,
      period,
      reader,
      issuer,
      at: new Date(),
      times: 1,
      isExplained: false,
    };

    const last = this.entries.findLast(
      (each) =>
        each.handle === handle &&
        each.reader === reader &&
        each.issuer === issuer &&
        (!each.period.isUndone || each.refusal === "NotReady"),
    );
    const isRepeat = last?.refusal === refusal && last.isLagged === isLagged && last.period === period;
    if (last?.refusal === "NotReady") {
      if (isRepeat) return;
      read.waitedMs = read.at.getTime() - last.at.getTime();
    } else if (isRepeat) Object.assign(read, { id: last.id, times: last.times + 1, waitedMs: last.waitedMs });
    const replaced = isRepeat || last?.refusal === "NotReady" ? last : undefined;
    this.entries = [...this.entries.filter((each) => each !== replaced), read].slice(-MOST_READS);
  }

  /** Has the refusals of these handles explained again, or with none given of all. */
  reconsider(handles?: ReadonlySet<bigint>): void {
    for (const read of this.entries)
      if (read.refusal === "NotAllowed" && (handles?.has(read.handle) ?? true)) read.isExplained = false;
  }

  async explain(reads: LoggedRead[]): Promise<void> {
    for (const read of reads) {
      // The chain that could explain an undone read is gone.
      if (read.isExplained || read.period.isUndone) continue;
      read.holders ??= this.variables.holdersOf(read.handle);
      if (read.refusal !== "") read.reason = await this.reasonFor(read).catch(messageOf);
      read.isExplained = true;
    }
  }

  /** Who may read a handle and where a grant is missing, for `account` or with none for everyone. */
  advise = async (handle: bigint, account?: string): Promise<string> =>
    // The refusal matters more than a fault in explaining it.
    (await adviseReader(this.project, this.chain, handle, account).catch(() => undefined)) ??
    generalAdvice(this.chain, handle, account);

  private async reasonFor({ refusal, isLagged, handle, permit }: ReadReport): Promise<string> {
    const lag = lagError(handle, permit).detail;
    if (isLagged) return lag;
    try {
      const { detail } = await refusalError(this.chain, refusal, handle, permit, this.advise);
      return detail === lag ? GRANTED_SINCE : detail;
    } catch (error) {
      if (refusal !== "NotAllowed" || permit === undefined) throw error;
      // The permit has expired or been revoked since, and the ACL answers only for its issuer.
      const [isAllowed] = await callMock(this.chain, "ACL", "isAllowed", handle, permit.issuer);
      return isAllowed ? GRANTED_SINCE : this.advise(handle, permit.issuer);
    }
  }
}
