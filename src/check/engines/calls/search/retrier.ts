import type { Draws } from "../../../../circuit/draws";
import { toAddress } from "../../../../replay/evm/machine";
import { leavesOf, type MadeCall, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { fits } from "../../../facts/abi/shapes";
import { STRANGER } from "../world/contracts";

import type { Load } from "../world/tracer";
import type { Sent } from "../world/execution";
import type { World } from "../world/world";
import { chance, chooseAmong } from "./choice";
import { awaitedResult, withTrueDecryption } from "./decryptions";
import { type Experience, SENDER } from "./observations";
import type { Inventor } from "./generator";
import { Mender } from "./mutator";

/** Sends a call. Gives nothing if it was refused or dropped, or if it showed a finding and was taken back. */
export type Send = (call: MadeCall) => Promise<Sent | undefined>;

/** How often in a row a call is tried again to no gain, and a call that it needs first, and one that this needs. */
const TRIES = [5, 3, 2, 2];
const MOST_TRIES = 16;
/** A function may check a signature for each element of a list. */
const MOST_DECRYPTIONS = 16;

/** Works at one call until it succeeds: changes what it stumbled on, and makes the calls that it needs first. */
export class Caller {
  readonly mender: Mender;

  constructor(
    private readonly world: World,
    private readonly inventor: Inventor,
    private readonly experience: Experience,
    private readonly draws: Draws,
    private readonly send: Send,
  ) {
    this.mender = new Mender(world, inventor, draws);
  }

  /**
   * Gives the try that came furthest. If that reverted, the world is as it was.
   * @param isPatient Most functions that refuse a stranger go on doing so.
   */
  async attempt(call: MadeCall, level = 0, isPatient = call.from !== STRANGER): Promise<Sent | undefined> {
    const { world, mender } = this;
    const start = world.depth;
    let best = await this.withDecryptions(call);
    const patience = isPatient ? TRIES[level] : TRIES[level] / 2;
    for (let idle = 0, tries = 0; best?.ok === false && idle < patience && tries < MOST_TRIES; tries++) {
      const mend = mender.afterRevert(best);
      const { depth } = world;
      const next = mend?.needs ? await this.afterWriter(best, mend.needs, level) : mend?.call;
      const sent: Sent | undefined = next && (await this.withDecryptions(next));
      const gain = sent === undefined ? -1 : sent.ok ? 1 : progressOf(sent) - progressOf(best);
      // A count that must reach two takes a call that seems to gain nothing.
      if (gain > 0 || (gain === 0 && (!mend!.needs || chance(this.draws, 50)))) best = sent;
      else world.backTo(depth);
      idle = gain > 0 ? 0 : idle + 1;
      if (sent === undefined && next !== undefined && !mend!.needs) break;
    }
    if (!best?.ok) world.backTo(start);
    return best;
  }

  private async withDecryptions(call: MadeCall): Promise<Sent | undefined> {
    const { world } = this;
    let sent = await this.send(call);
    for (let round = 0; sent !== undefined && sent.trace.refused.length > 0 && round < MOST_DECRYPTIONS; round++) {
      const last: Sent = sent;
      // One that goes on without its result has been seen as it is, and is now taken back.
      if (last.ok) world.backTo(world.depth - 1);
      const signed = await withTrueDecryption(last, world);
      const awaited = await awaitedResult(last, world);
      if (signed !== undefined) sent = await this.send(signed);
      else if (typeof awaited === "number") sent = await this.send({ ...last.call!, time: awaited });
      else if (awaited !== undefined && (await this.send(awaited))?.ok) sent = await this.send(last.call!);
      else return last.ok ? this.send(last.call!) : last;
    }
    return sent;
  }

  /** Makes a call that is known to change the variable, for the same keys if it can. Gives the call to try then. */
  private async afterWriter({ call, trace }: Sent, load: Load, level: number): Promise<MadeCall | undefined> {
    const { world, draws, inventor } = this;
    const { address } = load;
    const path = trace.paths.of(load);
    const writers = this.experience
      .writersOf(address, path, world)
      .filter(({ entrance }) => entrance !== call!.entrance && entrance.contract);
    if (writers.length === 0 || level + 1 === TRIES.length) return undefined;
    const { entrance, sources } = chooseAmong(
      draws,
      writers.map((writer) => [this.experience.hasEnabled(writer.entrance, call!.entrance, path) ? 5 : 1, writer]),
    )!;
    const to = world.cast.contractAt(address) === entrance.contract ? address : inventor.instanceOf(entrance.contract!);
    if (to === undefined) return undefined;

    // An argument comes after the sender, and is preferred: anyone can give it.
    const wanted = new Map(
      sources.flatMap((each, at) =>
        each.length > 0 ? [[chance(draws, 80) ? each.at(-1)! : draws.pick(each), path.keys[at]] as const] : [],
      ),
    );
    const isStrangers = world.madeUp.at(-1)?.call!.from === STRANGER || path.keys.includes(BigInt(STRANGER));
    const from = wanted.has(SENDER) ? toAddress(wanted.get(SENDER)!) : isStrangers ? STRANGER : undefined;
    if (from !== undefined && from !== call!.from && !world.cast.isAccount(from)) return undefined;
    const named = leavesOf(call!.args).filter((leaf) => leaf.kind === "word");
    const first = mapLeaves(inventor.call(entrance, to, from), (leaf, at) => {
      const twin = named.find(({ shape }) => shape.name === leaf.shape.name && chance(draws, 70));
      const word = wanted.get(at) ?? twin?.word;
      return leaf.kind === "word" && word !== undefined && fits(leaf.shape, word) ? wordLeaf(leaf.shape, word) : leaf;
    });

    const sent = await this.attempt(first, level + 1);
    if (!sent?.ok) return undefined;
    const written = [...sent.trace.writes.values()]
      .filter((write) => write.address === address)
      .map((write) => sent.trace.paths.of(write))
      .filter((other) => other.mapping === path.mapping);
    const isSame = written.length === 0 || written.some(({ keys }) => keys.join() === path.keys.join());
    return (isSame ? undefined : this.mender.withKeys(call!, path.keys, draws.pick(written).keys)) ?? call;
  }
}

function progressOf({ trace }: Sent): number {
  return trace.stop?.after ?? 0;
}
