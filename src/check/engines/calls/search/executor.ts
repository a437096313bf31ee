import { NotReplayed } from "../../../../replay/evm/not-replayed";
import { addressesIn, type Call } from "../../../facts/abi/calls";
import { ACCOMPLICE, STRANGER } from "../../../facts/actors";
import type { Quota } from "../../../model/quota";
import type { TestEnd } from "../../../model/test-end";
import type { Judgement, Oracle } from "../oracle";
import type { Risks } from "../risks";
import type { Execution } from "../world/execution";
import { isMadeUp, type SequenceItem, type World } from "../world/world";
import { type CallCoverage, type Coverage, coverageOf } from "./coverage";
import type { Observations } from "./observations";

/** What all worlds of one search share. */
export interface SearchState {
  observations: Observations;
  coverage: Coverage;
  risks: Risks;
  admits: Quota;
  /** These two throw when time has run out. */
  count(hasSucceeded: boolean): void;
  drop(call: Call, reason: string): void;
  /** Told of each call that succeeded or reverted, with the made-up calls before it. */
  onSent?(sent: Execution, before: Execution[]): void;
}

/** Sends made-up calls in one world. One that does something new is judged, and joins the corpus. */
export class Executor {
  /** The sequences that did something new, which later ones build on. */
  corpus: SequenceItem[][] = [];
  readonly judgements: Judgement[] = [];
  private readonly world: World;

  constructor(
    private readonly oracle: Oracle,
    private readonly end: TestEnd,
    private readonly shared: SearchState,
  ) {
    this.world = oracle.world;
  }

  /** Gives nothing if the call is refused or dropped, or if it showed a finding and has been taken back. */
  readonly send = async (given: Call): Promise<Execution | undefined> => {
    const { world, shared } = this;
    const { depth } = world;
    const call = { ...given, serial: 1 + depth - this.end.blocks.length, time: Math.max(given.time, world.now + 1) };
    if (!this.isInTurn(call) || !(await world.maySign(call))) return undefined;
    try {
      const before = shared.onSent && world.madeUp;
      let covered: CallCoverage | undefined;
      const look = (each: Execution): void => void (covered = this.coverageOf(each));
      const sent = await world.send(call, { records: false, look });
      shared.onSent?.(sent, before!);
      shared.count(sent.ok);
      return !sent.ok || (await this.mayStay(sent, covered!, depth)) ? sent : undefined;
    } catch (error) {
      if (!(error instanceof NotReplayed)) throw error;
      world.backTo(depth);
      shared.drop(call, error.message);
      return undefined;
    }
  };

  /** The stranger calls last, and no other call names it. So no other account has given it anything. */
  private isInTurn(call: Call): boolean {
    if (call.from === STRANGER) return true;
    if (this.world.madeUp.at(-1)?.call!.from === STRANGER) return false;
    return !addressesIn(call).some((address) => address === STRANGER || address === ACCOMPLICE);
  }

  private coverageOf(sent: Execution): CallCoverage {
    const { world } = this;
    const { risks, observations } = this.shared;
    observations.learnFrom(sent, world);
    return coverageOf(sent, world, risks.featuresOf(sent, world), risks.in(sent, world));
  }

  /** @param depth That of the world before the call. */
  private async mayStay({ trace }: Execution, covered: CallCoverage, depth: number): Promise<boolean> {
    const { world, end } = this;
    const { coverage, admits } = this.shared;
    if (!coverage.isNew(covered)) {
      if (coverage.isSpoiling(covered)) world.backTo(depth);
      return !coverage.isSpoiling(covered);
    }

    const { sequence } = world;
    const calls = sequence.filter(isMadeUp);
    const judgements = trace.usesTaskManager ? await this.oracle.judge(end, calls, calls.length - 1, admits) : [];
    // It ran a moment ago, so this would be a fault of the checker's.
    if (judgements === undefined) throw new NotReplayed("it reverted when it was run again");
    this.judgements.push(...judgements);
    coverage.add(covered);
    if (judgements.some(({ spoils }) => spoils)) {
      coverage.addSpoiling(covered);
      world.backTo(depth);
      return false;
    }
    this.corpus.push(sequence);
    return true;
  }
}
