import type { Draws } from "../../../../circuit/draws";
import { toAddress } from "../../../../replay/evm/machine";
import { type Call, leavesOf, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { fits } from "../../../facts/abi/shapes";
import { STRANGER } from "../../../facts/actors";
import type { Execution } from "../world/execution";
import type { Load } from "../world/tracer";
import type { World } from "../world/world";
import { chance, chooseAmong } from "./choice";
import { awaitedResult, withTrueDecryption } from "./decryptions";
import type { CallGenerator } from "./generator";
import { Mutator } from "./mutator";
import { type Observations, SENDER } from "./observations";
import { LIMITS, PREREQUISITE } from "./weights";

/** Sends a call. Gives nothing if it was refused or dropped, or if it showed a finding and was taken back. */
export type Send = (call: Call) => Promise<Execution | undefined>;

/** A function may check a signature for each element of a list. */
const MOST_DECRYPTIONS = 16;

/** Tries one call until it succeeds: mutates what made it revert, and makes the calls that it needs first. */
export class Retrier {
  readonly mutator: Mutator;

  constructor(
    private readonly world: World,
    private readonly generator: CallGenerator,
    private readonly observations: Observations,
    private readonly draws: Draws,
    private readonly send: Send,
  ) {
    this.mutator = new Mutator(world, generator, draws);
  }

  /**
   * Gives the try that came furthest. If that reverted, the world is as it was.
   * @param isPatient Most functions that refuse a stranger go on doing so.
   */
  async attempt(call: Call, level = 0, isPatient = call.from !== STRANGER): Promise<Execution | undefined> {
    const { world, mutator } = this;
    const start = world.depth;
    let best = await this.withDecryptions(call);
    const patience = isPatient ? LIMITS.idleTries[level] : LIMITS.idleTries[level] / 2;
    for (let idle = 0, tries = 0; best?.ok === false && idle < patience && tries < LIMITS.tries; tries++) {
      const mutation = mutator.afterRevert(best);
      const { depth } = world;
      const next = mutation?.needs ? await this.afterWriter(best, mutation.needs, level) : mutation?.call;
      const sent: Execution | undefined = next && (await this.withDecryptions(next));
      const gain = sent === undefined ? -1 : sent.ok ? 1 : progressOf(sent) - progressOf(best);

      if (gain > 0 || (gain === 0 && (!mutation!.needs || chance(this.draws, PREREQUISITE.keepIdle)))) best = sent;
      else world.backTo(depth);
      idle = gain > 0 ? 0 : idle + 1;
      if (sent === undefined && next !== undefined && !mutation!.needs) break;
    }
    if (!best?.ok) world.backTo(start);
    return best;
  }

  private async withDecryptions(call: Call): Promise<Execution | undefined> {
    const { world } = this;
    let sent = await this.send(call);
    for (let round = 0; sent !== undefined && sent.trace.refused.length > 0 && round < MOST_DECRYPTIONS; round++) {
      const last: Execution = sent;
      // A call that succeeded without its decryption has been judged so, and is now tried with it.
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
  private async afterWriter({ call, trace }: Execution, load: Load, level: number): Promise<Call | undefined> {
    const { world, draws, generator } = this;
    const { address } = load;
    const path = trace.paths.of(load);
    const writers = this.observations
      .writersOf(address, path, world)
      .filter(({ fn }) => fn !== call!.fn && fn.contract);
    if (writers.length === 0 || level + 1 === LIMITS.idleTries.length) return undefined;
    const { fn, sources } = chooseAmong(
      draws,
      writers.map((writer) => [
        this.observations.hasEnabled(writer.fn, call!.fn, path) ? PREREQUISITE.hasEnabled : 1,
        writer,
      ]),
    )!;
    const to = world.contracts.at(address) === fn.contract ? address : generator.instanceOf(fn.contract!);
    if (to === undefined) return undefined;

    // Among the sources of a key, the arguments come after the sender.
    const wanted = new Map(
      sources.flatMap((each, at) =>
        each.length > 0
          ? [[chance(draws, PREREQUISITE.keyAsArgument) ? each.at(-1)! : draws.pick(each), path.keys[at]] as const]
          : [],
      ),
    );
    const isStrangers = world.madeUp.at(-1)?.call!.from === STRANGER || path.keys.includes(BigInt(STRANGER));
    const from = wanted.has(SENDER) ? toAddress(wanted.get(SENDER)!) : isStrangers ? STRANGER : undefined;
    if (from !== undefined && from !== call!.from && !world.actors.has(from)) return undefined;
    const named = leavesOf(call!.args).filter((leaf) => leaf.kind === "word");
    const first = mapLeaves(generator.call(fn, to, from), (leaf, at) => {
      const twin = named.find(({ shape }) => shape.name === leaf.shape.name && chance(draws, PREREQUISITE.sameName));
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
    return (isSame ? undefined : this.mutator.withKeys(call!, path.keys, draws.pick(written).keys)) ?? call;
  }
}

function progressOf({ trace }: Execution): number {
  return trace.stop?.after ?? 0;
}
