import { typeIdOf } from "../../../protocol/handle";
import { NotReplayed } from "../../../replay/evm/not-replayed";
import { mayBeHandle } from "../../../replay/recording/task-manager";
import { type Call, type Leaf, leavesOf, mapLeaves, withLeaf, wordLeaf } from "../../facts/abi/calls";
import type { ContractFunction } from "../../facts/abi/functions";
import { STRANGER } from "../../facts/actors";
import type { Candidate } from "../../model/finding";
import type { TestEnd } from "../../model/test-end";
import type { ChangedValue } from "../../model/witness";
import { withTrueDecryption } from "./search/decryptions";
import type { Observations } from "./search/observations";
import { inputsOf } from "./world/encoding";
import type { Execution } from "./world/execution";
import type { World } from "./world/world";

/** Gives the candidate that these calls show, if they show one. */
export type Retry = (calls: Call[]) => Promise<Candidate | undefined>;

/** Calls that show a finding, and where they start. */
interface Shown {
  end: TestEnd;
  calls: Call[];
}

type Simplification = (calls: Call[]) => Call[] | undefined;

const MOST_OTHERS = 4;

/** Gives a candidate from whose steps no call and no pair can be left out, with plain numbers and no needless wait. */
export async function shrink(
  first: { candidate: Candidate; calls: Call[] },
  end: TestEnd,
  world: World,
  observations: Observations,
  retry: Retry,
): Promise<Candidate> {
  const best = { ...first, end };
  const improves = async (calls: Call[]): Promise<boolean> => {
    const sound = await unlessDropped(() => refitted(calls, best, world));
    const candidate = sound && (await retry(sound));
    if (candidate !== undefined) Object.assign(best, { candidate, calls: sound });
    return candidate !== undefined;
  };
  const leaveOut = async (): Promise<void> => {
    for (const calls of withFewer(best.calls)) if (await improves(calls)) return leaveOut();
    // The calls before the last may only have made a value, where the test or one call leaves one as good.
    const earlier = best.calls.slice(0, -1);
    const single = earlier.length > 1 ? [...earlier, ...(await otherWritersOf(best, world, observations))] : [];
    for (const before of earlier.length > 0 ? [[], ...single.map((call) => [call])] : [])
      for (const calls of await retargeted(best, before, world)) if (await improves(calls)) return leaveOut();
  };

  await leaveOut();

  // A witness in which a secret of zero is read would not show the harm.
  const writers = best.calls.length > 1 ? await otherWritersOf(best, world, observations) : [];
  for (const before of [best.calls.slice(0, -1), ...writers.map((call) => [call])])
    for (const calls of (await passesZero(best.calls, best, world)) ? await retargeted(best, before, world) : [])
      if (!(await passesZero(calls, best, world)) && (await improves(calls))) break;

  const start = Number(end.blocks.at(-1)!.header.timestamp);
  for (const simplify of best.calls.flatMap((call, at) => simplifications(call, at, start))) {
    const calls = simplify(best.calls);
    if (calls !== undefined) await improves(calls);
  }
  // A small amount may need less to have come before it.
  await leaveOut();

  // The inputs that the finding needs go into the calls, where they are among them.
  const inputs = best.candidate.witness!.changes.filter(
    (change) => change.kind === "input" || change.kind === "draw",
  ) as ChangedValue[];
  const changes = new Map(inputs.map(({ handle, value }) => [BigInt(handle), BigInt(value!)]));
  if (changes.size > 0) await improves(best.calls.map((call) => withInputs(call, changes)));
  return best.candidate;
}

function* withFewer(calls: Call[]): Generator<Call[]> {
  const last = calls.length - 1;
  for (let one = last - 1; one >= 0; one--) yield calls.toSpliced(one, 1);
  // Such as a pause and its end.
  for (let one = last - 1; one > 0; one--)
    for (let other = one - 1; other >= 0; other--) yield calls.toSpliced(one, 1).toSpliced(other, 1);
}

/** Some calls and then the witness's last, with another of the handles or the holders that there are by then. */
async function retargeted({ end, calls }: Shown, before: Call[], world: World): Promise<Call[][]> {
  const last = calls.at(-1)!;
  if (!(await unlessDropped(() => world.goTo([...end.blocks, ...before])))) return [];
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
async function otherWritersOf({ end, calls }: Shown, world: World, observations: Observations): Promise<Call[]> {
  await world.goTo([...end.blocks, ...calls]);
  const time = Number(end.blocks.at(-1)!.header.timestamp) + 1;
  const writers = new Map<ContractFunction, Call>();
  for (const { trace } of world.madeUp) {
    for (const write of trace.writes.values()) {
      const { address, word } = write;
      if (!world.state.isHandle(word)) continue;
      for (const { fn } of observations.writersOf(address, trace.paths.of(write), world)) {
        const example = observations.examplesOf(fn).find(({ from }) => from !== STRANGER);
        if (example !== undefined && world.contracts.at(address) === fn.contract)
          writers.set(fn, { ...example, to: address, time, serial: 0 });
      }
    }
  }
  return [...writers.values()];
}

async function passesZero(calls: Call[], { end }: Shown, world: World): Promise<boolean> {
  await world.goTo([...end.blocks, ...calls.slice(0, -1)]);
  return leavesOf(world.withHandles(calls.at(-1)!).args).some(
    (leaf) => leaf.kind === "word" && mayBeHandle(leaf.word) && world.state.plaintextOf(leaf.word) === 0n,
  );
}

/** Ways to make one call plainer: sooner, with no ether, and with 1 for a number. */
function simplifications({ args, value }: Call, at: number, start: number): Simplification[] {
  const sooner =
    (until: number): Simplification =>
    (calls) => {
      const wait = calls[at].time - (calls[at - 1]?.time ?? start) - 1;
      return wait === 0
        ? undefined
        : calls.map((call, index) => (index < at || index > until ? call : { ...call, time: call.time - wait }));
    };
  const free: Simplification = (calls) => calls.with(at, { ...calls[at], value: 0n });
  const ones = leavesOf(args).flatMap((leaf, index): Simplification[] => {
    const { type, internalType, encrypted } = leaf.shape;
    const isNumber =
      leaf.kind === "input" ? internalType.includes("uint") : type.startsWith("uint") && encrypted === undefined;
    if (!isNumber || !("word" in leaf) || leaf.word <= 1n) return [];
    return [(calls) => calls.with(at, withLeaf(calls[at], index, { ...leaf, word: 1n, slot: undefined } as Leaf))];
  });
  return [sooner(Infinity), sooner(at), ...(value > 0n ? [free] : []), ...ones];
}

function withInputs(call: Call, changes: Map<bigint, bigint>): Call {
  const handles = [...inputsOf(call).keys()];
  return mapLeaves(call, (leaf) =>
    leaf.kind === "input" ? { ...leaf, word: changes.get(handles.shift()!) ?? leaf.word } : leaf,
  );
}

/**
 * The calls, if all still succeed. One that reverts gets the ids that the earlier calls have now given out, in the place
 * of those that they gave in the shown. A decryption may now be of another handle or value.
 */
async function refitted(calls: Call[], shown: Shown, world: World): Promise<Call[] | undefined> {
  await world.goTo([...shown.end.blocks, ...shown.calls]);
  const given = new Map(world.madeUp.map((sent) => [sent.call!.serial, idsIn(sent)]));
  const renamed = new Map<bigint, bigint>();
  await world.goTo(shown.end.blocks);
  for (const call of calls) {
    const other = mapLeaves(call, (leaf) =>
      leaf.kind === "word" && renamed.has(leaf.word) ? { ...leaf, word: renamed.get(leaf.word)! } : leaf,
    );
    const sent = (await sentSigned(call, world)) ?? (renamed.size > 0 ? await sentSigned(other, world) : undefined);
    if (sent === undefined) return undefined;
    const old = given.get(call.serial) ?? [];
    const ids = idsIn(sent);
    for (const [at, id] of old.entries()) if (id !== (ids[at] ?? id)) renamed.set(id, ids[at]);
  }
  return world.madeUp.map(({ call }) => call!);
}

/** The keys that a call wrote under, other than accounts. */
function idsIn({ trace: { writes, paths } }: Execution): bigint[] {
  const steps = [...writes.values()].flatMap((write) => paths.of(write).steps);
  return [...new Set(steps.flatMap((step) => (step.kind === "key" && step.account === undefined ? step.key : [])))];
}

/** Nothing if it reverts even with true decryptions. */
async function sentSigned(call: Call, world: World): Promise<Execution | undefined> {
  let sent = await world.send(call);
  for (let left = leavesOf(call.args).filter(({ kind }) => kind === "signature").length; !sent.ok; left--) {
    const signed = left > 0 ? await withTrueDecryption(sent, world) : undefined;
    if (signed === undefined) return undefined;
    sent = await world.send(signed);
  }
  return sent;
}

/** With fewer calls before it, one may loop or need what the EVM does not model. */
function unlessDropped<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  return work().catch((error: unknown) => (error instanceof NotReplayed ? undefined : Promise.reject(error)));
}
