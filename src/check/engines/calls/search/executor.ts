import { NotReplayed } from "../../../../replay/evm/not-replayed";
import { addressesIn, type Call } from "../../../facts/abi/calls";
import { isStrangers } from "../../../facts/actors";
import type { Quota } from "../../../model/quota";
import type { Risks } from "../risks";
import type { StartingPoint } from "../starting-points";
import type { Execution } from "../world/execution";
import { isMadeUp, type World } from "../world/world";
import { type CallCoverage, type Coverage, coverageOf } from "./coverage";
import { type Effects, effectsOf } from "./effects";
import type { Observations } from "./observations";

/** What all worlds of one contract's search share. */
export interface SearchState {
  observations: Observations;
  coverage: Coverage;
  /** The kinds of effect that have been seen. */
  effects: Set<string>;
  risks: Risks;
  admits: Quota;
  /** These two throw when time has run out. */
  count(sent: Execution, world: World): void;
  drop(call: Call, reason: string): void;
  allows(call: Call): boolean;
  /** Told of every call, also of one that reverted. Tells whether the search may go on from it. */
  review(sent: Execution, position: Position): Promise<boolean>;
  /** The same, for the last call of a sequence that did something new. */
  judge(sent: Execution, position: Position, hasRisk: boolean): Promise<boolean>;
}

/** A state that the search can go back to. */
export interface Position {
  point: StartingPoint;
  calls: Call[];
}

/** A position in which functions are still to be tried. */
export interface Lead extends Position {
  /** Set if only the functions that read one of these variables can do anything new there. */
  changed?: Set<string>;
}

/** Sends made-up calls in one world, and has those judged that do something new. */
export class Executor {
  /** The sequences that did something new, which random walks build on. */
  readonly corpus: Position[] = [];
  /** The sequences that left a new kind of effect, the shortest first. */
  readonly leads: Lead[] = [];
  /** The calls that were judged. */
  readonly novelties = new WeakSet<Execution>();

  constructor(
    private readonly world: World,
    private point: StartingPoint,
    private readonly shared: SearchState,
  ) {}

  get position(): Position {
    return { point: this.point, calls: this.world.sequence.filter(isMadeUp) };
  }

  goTo({ point, calls }: Position): Promise<boolean> {
    this.point = point;
    return this.world.goTo([...point.blocks, ...calls]);
  }

  /**
   * Gives nothing if the call is refused or dropped, or if it showed a finding and has been taken back.
   * @param isJudged Whether to have it judged even if it does nothing new.
   */
  async send(given: Call, isJudged = false): Promise<Execution | undefined> {
    const { world, shared } = this;
    const { depth } = world;
    const time = Math.max(given.time, world.now + 1 + (given.emptyBlocks ?? 0));
    const call = { ...given, serial: 1 + depth - this.point.blocks.length, time };
    if (!shared.allows(call) || !this.isInTurn(call) || !(await world.maySign(call))) return undefined;
    try {
      let seen: [CallCoverage, Effects] | undefined;
      const look = (each: Execution): void => void (seen = lookAt(each, world, shared));
      const sent = await world.send(call, { records: false, look });
      shared.observations.noteReads(sent, world);
      shared.count(sent, world);
      const isFit = await shared.review(sent, this.position);
      if (seen === undefined) return sent;
      if (isFit && (await this.mayStay(sent, seen[0], isJudged))) {
        this.noteLead(call, seen[1]);
        return world.last;
      }
    } catch (error) {
      if (!(error instanceof NotReplayed)) throw error;
      shared.drop(call, error.message);
    }
    world.backTo(depth);
    return undefined;
  }

  /** The stranger calls last, and other calls name it only to let it in as a user. So nobody has given it anything. */
  private isInTurn(call: Call): boolean {
    if (isStrangers(call.from)) return true;
    if (isStrangers(this.world.madeUp.at(-1)?.call!.from)) return false;
    return call.letsIn === true || !addressesIn(call).some(isStrangers);
  }

  private async mayStay(sent: Execution, covered: CallCoverage, isJudged: boolean): Promise<boolean> {
    const { shared } = this;
    const { coverage } = shared;
    if (!isJudged && !coverage.isNew(covered)) return !coverage.isSpoiling(covered);

    const { position } = this;
    const isSound = await shared.judge(sent, position, covered.risks.length > 0);
    coverage.add(covered);
    if (!isSound) return (coverage.addSpoiling(covered), false);
    this.corpus.push(position);
    this.novelties.add(this.world.last);
    return true;
  }

  private noteLead({ from }: Call, { kinds, variables }: Effects): void {
    if (!isStrangers(from) && addsTo(this.shared.effects, kinds))
      this.leads.push({ ...this.position, changed: variables });
  }
}

/** For a call that has just succeeded, of a test or made up. */
export function lookAt(sent: Execution, world: World, { risks, observations }: SearchState): [CallCoverage, Effects] {
  observations.learnFrom(sent, world);
  addsTo(observations.excuses, risks.excusesIn(sent, world));
  // The rules have seen the tests' transactions, but have confirmed no risk in them.
  const taken = risks.in(sent, world).filter(({ confirm }) => sent.isMadeUp || confirm === undefined);
  return [coverageOf(sent, world, risks.featuresOf(sent, world), taken), effectsOf(sent, world)];
}

/** Tells whether any of the items is new. */
export function addsTo(set: Set<string>, items: string[]): boolean {
  const { size } = set;
  for (const item of items) set.add(item);
  return set.size > size;
}
