import { typeIdOf } from "../../../protocol/handle";
import { toAddress } from "../../../replay/evm/machine";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { mayBeHandle } from "../../../replay/recording/task-manager";
import { type Call, type Leaf, leavesOf, mapLeaves, withLeaf, wordLeaf } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import { isAmount } from "../../facts/abi/shapes";
import { isStrangers, STRANGER } from "../../facts/actors";
import { now } from "../../model/progress";
import type { Observations } from "./search/observations";
import { supply } from "./search/supplies";
import type { StartingPoint } from "./starting-points";
import { idsIn } from "./world/dictionary";
import { inputsOf } from "./world/encoding";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** Gives what these calls show, if they still show it. */
export type Retry<Found> = (calls: Call[]) => Promise<Found | undefined>;

/** What is to be shrunk, and how to tell that other calls still show it. */
export interface Subject<Found> {
  found: Found;
  calls: Call[];
  retry: Retry<Found>;
  /** As `now` counts. */
  deadline: number;
  /** The other inputs that it takes, by their handles. */
  inputsFor?(found: Found): Map<bigint, bigint>;
  /** Set if the last call is to revert. */
  endsInRevert?: boolean;
}

/** Calls that show a finding, and where they start. */
interface Shown {
  point: StartingPoint;
  calls: Call[];
  endsInRevert?: boolean;
}

type Simplification = (calls: Call[]) => Call[] | undefined;

const MOST_OTHERS = 4;
/** In a longer sequence, runs of calls are left out before single ones. */
const LONG = 8;

/** Gives what calls show from which no call and no pair can be left out, with plain numbers and no needless wait. */
export async function shrinkCalls<Found>(
  { retry, inputsFor, deadline, ...first }: Subject<Found>,
  point: StartingPoint,
  world: World,
  observations: Observations,
): Promise<Found> {
  const best = { ...first, point };
  const improves = async (calls: Call[]): Promise<boolean> => {
    const sound = now() > deadline ? undefined : await unlessDropped(() => refitted(calls, best, world));
    // A call that was left out may have been made again, as a later one needs it.
    const found = sound && sound.length <= calls.length ? await retry(sound) : undefined;
    if (found !== undefined) Object.assign(best, { found, calls: sound });
    return found !== undefined;
  };
  // One pass from the end for each size, as starting again after each gain would take the square of the length.
  for (let size = best.calls.length >> 1; size >= 1 && best.calls.length > LONG; size >>= 1)
    for (let end = best.calls.length - 1; end > 0; end = Math.min(end - size, best.calls.length - 1))
      await improves(best.calls.toSpliced(Math.max(0, end - size), Math.min(size, end)));
  const leaveOut = async (): Promise<void> => {
    for (const calls of withFewer(best.calls)) if (await improves(calls)) return leaveOut();
    // The calls before the last may only have made a value, where the test or one call leaves one as good.
    const earlier = best.calls.slice(0, -1);
    const single = earlier.length > 1 ? [...earlier, ...(await otherWritersOf(best, world, observations))] : [];
    for (const before of earlier.length > 0 ? [[], ...single.map((call) => [call])] : [])
      for (const calls of await retargeted(best, before, world)) if (await improves(calls)) return leaveOut();
  };

  await leaveOut();

  const start = Number(point.blocks.at(-1)!.header.timestamp);
  for (const simplify of best.calls.flatMap((call, at) => simplifications(call, at, start))) {
    const calls = simplify(best.calls);
    if (calls !== undefined) await improves(calls);
  }
  // A small amount may need less to have come before it.
  await leaveOut();

  // The inputs that the finding needs go into the calls, where they are among them.
  const changes = inputsFor?.(best.found) ?? new Map();
  if (changes.size > 0) await improves(best.calls.map((call) => withInputs(call, changes)));
  return best.found;
}

function* withFewer(calls: Call[]): Generator<Call[]> {
  const last = calls.length - 1;
  for (let one = last - 1; one >= 0; one--) yield calls.toSpliced(one, 1);
  // Such as a pause and its end.
  for (let one = last - 1; one > 0; one--)
    for (let other = one - 1; other >= 0; other--) yield calls.toSpliced(one, 1).toSpliced(other, 1);
}

/** Some calls and then the witness's last, with another of the handles or the holders that there are by then. */
async function retargeted({ point, calls }: Shown, before: Call[], world: World): Promise<Call[][]> {
  const last = calls.at(-1)!;
  if (!(await unlessDropped(() => world.goTo([...point.blocks, ...before])))) return [];
  const { handles, holders } = world.dictionary;
  return leavesOf(last.args).flatMap((leaf, at) => {
    if (leaf.kind !== "word") return [];
    const { shape, word } = leaf;
    const others: Leaf[] =
      shape.type === "address"
        ? holders.of(last.to!).flatMap((holder) => (word === BigInt(STRANGER) ? [] : wordLeaf(shape, holder)))
        : handles
            .of(last.to!)
            .flatMap(({ handle, slot }) =>
              mayBeHandle(word) && typeIdOf(handle) === typeIdOf(word) ? { ...wordLeaf(shape, handle), slot } : [],
            );
    return others.slice(-MOST_OTHERS).map((other) => [...before, withLeaf(last, at, other)]);
  });
}

/** Calls that have succeeded elsewhere and write the same encrypted variables as the witness does. */
async function otherWritersOf({ point, calls }: Shown, world: World, observations: Observations): Promise<Call[]> {
  await world.goTo([...point.blocks, ...calls]);
  const time = Number(point.blocks.at(-1)!.header.timestamp) + 1;
  const writers = new Map<ContractFunction, Call>();
  for (const { trace } of world.madeUp) {
    for (const write of trace.writes.values()) {
      const { address, word } = write;
      if (!world.state.isHandle(word)) continue;
      for (const { fn } of observations.writersOf(world.variableOf(write, trace))) {
        const example = observations.examplesOf(fn).find(({ from }) => !isStrangers(from));
        if (example !== undefined && world.contracts.at(address) === fn.contract)
          writers.set(fn, { ...example, to: address, time, serial: 0 });
      }
    }
  }
  return [...writers.values()];
}

/** Ways to make one call plainer: sooner, with no ether, and with 1 for a number. */
function simplifications({ args, value, emptyBlocks }: Call, at: number, start: number): Simplification[] {
  const sooner =
    (until: number): Simplification =>
    (calls) => {
      const wait = calls[at].time - (calls[at - 1]?.time ?? start) - 1 - (calls[at].emptyBlocks ?? 0);
      return wait === 0
        ? undefined
        : calls.map((call, index) => (index < at || index > until ? call : { ...call, time: call.time - wait }));
    };
  const free: Simplification = (calls) => calls.with(at, { ...calls[at], value: 0n });
  const atOnce: Simplification = (calls) => calls.with(at, { ...calls[at], emptyBlocks: undefined });
  const ones = leavesOf(args).flatMap((leaf, index): Simplification[] => {
    if (!isAmount(leaf.shape) || !("word" in leaf) || leaf.word <= 1n) return [];
    return [(calls) => calls.with(at, withLeaf(calls[at], index, { ...leaf, word: 1n, slot: undefined } as Leaf))];
  });
  return [...(emptyBlocks ? [atOnce] : []), sooner(Infinity), sooner(at), ...(value > 0n ? [free] : []), ...ones];
}

export function withInputs(call: Call, changes: Map<bigint, bigint>): Call {
  const handles = [...inputsOf(call).keys()];
  return mapLeaves(call, (leaf) =>
    leaf.kind === "input" ? { ...leaf, word: changes.get(handles.shift()!) ?? leaf.word } : leaf,
  );
}

/**
 * The calls, if all still succeed. Each gets the addresses at which its contracts now are, and if it reverts, the ids
 * that the earlier calls have now given out. A decryption may now be of another handle or value.
 */
async function refitted(calls: Call[], shown: Shown, world: World): Promise<Call[] | undefined> {
  const given = await outcomesOf(shown, world);
  // What comes before the first change goes as it did.
  const kept = calls.slice(
    0,
    calls.findIndex((call, at) => call !== shown.calls[at] || at === calls.length - 1),
  );
  const later = [...given].filter(([serial]) => !kept.some((call) => call.serial === serial));
  const renamed = new Map<bigint, bigint>();
  // Nothing stands for a contract that is no longer deployed.
  const moved = new Map<string, string | undefined>(
    later.flatMap(([, { created }]) => created.map((address) => [address, undefined])),
  );

  await world.goTo([...shown.point.blocks, ...kept]);
  for (const old of calls.slice(kept.length)) {
    const call = atAddresses({ ...old, funds: undefined }, moved);
    if (call === undefined && old === calls.at(-1)) return undefined;
    if (call === undefined) continue;
    const other = mapLeaves(call, (leaf) =>
      leaf.kind === "word" && renamed.has(leaf.word) ? { ...leaf, word: renamed.get(leaf.word)! } : leaf,
    );
    let sent = await sendAnew(call, world);
    if (shown.endsInRevert && old === calls.at(-1))
      return sent?.ok === false ? [...world.madeUp.map(({ call }) => call!), sent.call!] : undefined;
    if (!sent?.ok && renamed.size > 0) sent = await sendAnew(other, world);
    if (!sent?.ok) return undefined;
    const before = given.get(call.serial);
    const ids = idsIn(sent);
    for (const [at, id] of before?.ids.entries() ?? []) if (id !== (ids[at] ?? id)) renamed.set(id, ids[at]);
    for (const [at, address] of before?.created.entries() ?? []) moved.set(address, sent.trace.created[at]);
  }
  return world.madeUp.map(({ call }) => call!);
}

const outcomes = new WeakMap<Call[], Map<number, { ids: bigint[]; created: string[] }>>();

/** By each call's serial: the ids that it gave out, and the contracts that it made. */
async function outcomesOf(
  { point, calls }: Shown,
  world: World,
): Promise<Map<number, { ids: bigint[]; created: string[] }>> {
  if (!outcomes.has(calls)) {
    await world.goTo([...point.blocks, ...calls]);
    outcomes.set(
      calls,
      new Map(world.madeUp.map((sent) => [sent.call!.serial, { ids: idsIn(sent), created: [...sent.trace.created] }])),
    );
  }
  return outcomes.get(calls)!;
}

/** Nothing for a call of a contract that is gone. As an argument, its sender takes that one's place. */
function atAddresses(call: Call, moved: Map<string, string | undefined>): Call | undefined {
  const now = (address: string): string | undefined => (moved.has(address) ? moved.get(address) : address);
  if (call.to !== undefined && now(call.to) === undefined) return undefined;
  const { args } = mapLeaves(call, (leaf) => {
    if (leaf.kind !== "word") return leaf;
    const word = leaf.shape.type === "address" ? BigInt(now(toAddress(leaf.word)) ?? call.from) : leaf.word;
    return { ...leaf, word, slot: leaf.slot?.replace(/^\w+/, (address) => now(address) ?? address) };
  });
  // A proxy and a contract with libraries have addresses in their code.
  const known = new RegExp([...moved.keys()].map((address) => address.slice(2)).join("|"), "g");
  const code = moved.size === 0 ? call.code : call.code?.replace(known, (hex) => now(`0x${hex}`)?.slice(2) ?? hex);
  return { ...call, to: call.to && now(call.to), code, args };
}

/** One that succeeds as it is stays so, even if its signature is wrong. */
export async function sendAnew(call: Call, world: World): Promise<Execution | undefined> {
  const sent = await world.send(call);
  return sent.ok ? sent : supply(sent, world, (each) => world.send(each));
}

/** With fewer calls before it, one may loop or need what the EVM does not model. */
export function unlessDropped<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  return work().catch((error: unknown) => (error instanceof NotReplayed ? undefined : Promise.reject(error)));
}
