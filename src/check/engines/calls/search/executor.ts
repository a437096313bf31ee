import { NotReplayed } from "../../../../replay/evm/not-replayed";
import { addressesIn, type MadeCall } from "../../../facts/abi/calls";
import type { Judge, Verdict } from "../oracle";
import type { Leads } from "../../../rules/strangers-calls";
import { ACCOMPLICE, STRANGER } from "../world/contracts";
import type { Sent } from "../world/execution";
import type { Move, World } from "../world/world";
import type { Experience } from "./observations";
import { type Novelty, type Profile, profileOf } from "./coverage";

/** What all worlds of one search share. */
export interface SearchState {
  experience: Experience;
  novelty: Novelty;
  leads: Leads;
  admits(key: string, limit: number): boolean;
  /** These two throw when time has run out. */
  count(hasSucceeded: boolean): void;
  drop(call: MadeCall, reason: string): void;
  /** Told of each call that succeeded or reverted, with the made-up calls before it. */
  onSent?(sent: Sent, before: Sent[]): void;
}

/** Sends made-up calls in one world. One that does something new is judged, and kept to build on. */
export class Dispatch {
  /** Sequences that did something new. */
  kept: Move[][] = [];
  readonly verdicts: Verdict[] = [];
  private readonly world: World;

  constructor(
    private readonly judge: Judge,
    private readonly shared: SearchState,
  ) {
    this.world = judge.world;
  }

  /** Gives nothing if the call is refused or dropped, or if it showed a finding and has been taken back. */
  readonly send = async (given: MadeCall): Promise<Sent | undefined> => {
    const { world, shared } = this;
    const call = { ...given, serial: world.depth, time: Math.max(given.time, world.now + 1) };
    if (!this.isInTurn(call) || !(await world.maySign(call))) return undefined;
    try {
      const before = shared.onSent && world.madeUp;
      let profile: Profile | undefined;
      const look = (each: Sent): void => void (profile = this.profileOf(each));
      const sent = await world.send(call, { records: false, look });
      shared.onSent?.(sent, before!);
      shared.count(sent.ok);
      return !sent.ok || (await this.mayStay(sent, profile!)) ? sent : undefined;
    } catch (error) {
      if (!(error instanceof NotReplayed)) throw error;
      world.backTo(call.serial);
      shared.drop(call, error.message);
      return undefined;
    }
  };

  /** The stranger comes last, and nobody has named it. So nothing that it achieves was done for it. */
  private isInTurn(call: MadeCall): boolean {
    if (call.from === STRANGER) return true;
    if (this.world.madeUp.at(-1)?.call!.from === STRANGER) return false;
    return !addressesIn(call).some((address) => address === STRANGER || address === ACCOMPLICE);
  }

  private profileOf(sent: Sent): Profile {
    const { world, shared } = this;
    const profile = profileOf(sent, world);
    profile.risks.push(...shared.leads.in(sent, world).map(({ key }) => key));
    shared.experience.learnFrom(sent, world);
    return profile;
  }

  private async mayStay({ call, trace }: Sent, profile: Profile): Promise<boolean> {
    const { world } = this;
    const { novelty, admits } = this.shared;
    if (!novelty.isNew(profile)) {
      if (novelty.isSpoiling(profile)) world.backTo(call!.serial);
      return !novelty.isSpoiling(profile);
    }

    const { moves } = world;
    const includes = (each: MadeCall): boolean => each === call;
    const verdicts = trace.usesTaskManager ? await this.judge.hear(moves, { includes, admits }) : [];
    // It ran a moment ago, so this would be a fault of the checker's.
    if (verdicts === undefined) throw new NotReplayed("it reverted when it was run again");
    this.verdicts.push(...verdicts);
    novelty.add(profile);
    if (verdicts.some(({ spoils }) => spoils)) {
      novelty.addSpoiling(profile);
      world.backTo(call!.serial);
      return false;
    }
    this.kept.push(moves);
    return true;
  }
}
