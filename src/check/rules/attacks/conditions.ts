import type { Block } from "../../../mocks/blocks/mined";
import { groupBy } from "../../../protocol/lists";
import { Op } from "../../../replay/evm/opcodes";
import { mayBeHandle } from "../../../replay/recording/task-manager";
import type { Execution } from "../../engines/calls/world/execution";
import { letsIn } from "../../engines/calls/world/owners";
import { type Author, prerequisitesOf } from "../../engines/calls/world/provenance";
import type { SlotChange, Tracer } from "../../engines/calls/world/tracer";
import type { World } from "../../engines/calls/world/world";
import type { WorldState } from "../../engines/calls/world/world-state";
import { type Call, leavesOf, looksLikeTime } from "../../facts/abi/calls";
import type { Attack } from "./attack";

/** What an attack has harmed. */
export interface Harmed {
  victims: string[];
  /** The calls by which the victims came to have it. */
  sources: Author[];
  /** By `slotKey`: where it is kept. The calls that changed it there are its history, and no choice. */
  slot?: string;
  /** Whether the last call does the same harm when it is run otherwise. */
  isShownBy(trace: Tracer, state: WorldState): boolean;
}

/** The calls that are tried without, each with a run of the attack. The latest are first. */
const MOST_CHOICES = 6;

/**
 * What an attack needs that its victim may have meant: a choice, a later stage, or a deadline. Whether `register()` is
 * consent, only the author knows. Each is found by taking it away, and running the attack's last call again.
 * @returns The end of a sentence, such as `once that account has called register()`.
 */
export async function conditionOf(attack: Attack, harmed: Harmed, world: World): Promise<string | undefined> {
  return (await deadlineOf(attack, harmed, world)) ?? (await choiceOf(attack, harmed, world));
}

export async function deadlineOf({ calls, last }: Attack, harmed: Harmed, world: World): Promise<string | undefined> {
  const [latest] = harmed.sources.toSorted((a, b) => b.order - a.order);
  if (latest === undefined) return undefined;
  const { block } = latest.trace.machine.surroundings;
  // One that was set only later, as for a round that the attacker opened, is none that the victim went by.
  const isLater = ({ trace }: Execution): boolean => {
    const times = trace.loads.filter(({ word }) => looksLikeTime(word, Number(block.timestamp)));
    const setters = times.map(({ key, word }) =>
      world.transactions.findLastIndex((sent) => sent.trace.writes.get(key)?.word === word),
    );
    const source = world.transactions.findIndex((sent) => sent.trace === latest.trace);
    return source !== -1 && setters.length > 0 && setters.every((setter) => setter > source);
  };
  const waits = ({ trace: { machine, comparisons } }: Execution): boolean => {
    // The mock reads the clock too, to see whether a result is ready.
    const isCompared = comparisons.some(({ a, b }) => [a, b].includes(BigInt(machine.surroundings.block.timestamp)));
    const passed = (field: "timestamp" | "number"): number =>
      Number(machine.surroundings.block[field]) - Number(block[field]);
    const calledSince = world.depth;
    return (
      (isCompared && passed("timestamp") > passed("number")) ||
      (machine.lookedAt.has(Op.NUMBER) && passed("number") > calledSince)
    );
  };
  const feeds = ({ trace }: Execution): boolean => last.trace.loads.some(({ key }) => trace.writes.has(key));
  const readsClock = [Op.TIMESTAMP, Op.NUMBER].some((op) => last.trace.machine.lookedAt.has(op));
  const isNeeded =
    calls.slice(0, -1).some((call) => waits(call) && feeds(call) && !isLater(call)) ||
    (readsClock && !isLater(last) && !(await isShown(last, harmed, world, new Map(), block)));
  return isNeeded ? "once a deadline has passed" : undefined;
}

async function choiceOf({ last, own }: Attack, harmed: Harmed, world: World): Promise<string | undefined> {
  const { provenance } = world;
  const { victims, sources, slot } = harmed;
  const needed = new Set([...sources, ...prerequisitesOf(sources, provenance)]);
  const first = Math.min(...sources.map(({ order }) => order));
  const read = groupBy(
    last.trace.loads.filter(
      ({ key }) => provenance.authors.has(key) && (key !== slot || needed.has(provenance.authors.get(key)!)),
    ),
    ({ key }) => provenance.authors.get(key)!,
  );
  const choices = [...read].flatMap(([author, loads]) => {
    const { call, from, trace, order } = author;
    if (call?.to === undefined || own.includes(from) || (letsIn(own[0], trace) && !victims.includes(from))) return [];
    const writes = loads.map(({ key }) => trace.writes.get(key)!);
    const who = victims.includes(from) ? "that account" : "another account";
    if (needed.has(author)) return victims.includes(from) ? argumentChoices(call, writes) : [];
    // What others did before the victim came is how the contract was set up.
    if (!victims.includes(from) && order < first) return [];
    return {
      slots: new Map(writes.map(({ key, before }) => [key, before])),
      because: `once ${who} has called ${call.fn.name}()`,
    };
  });
  for (const { slots, because } of choices.reverse().slice(0, MOST_CHOICES))
    if (!(await isShown(last, harmed, world, slots))) return because;
  return undefined;
}

/** The slots that hold a flag or an enum which the call was given, each with that turned. */
function argumentChoices(
  { fn, args }: Call,
  writes: SlotChange[],
): Array<{ slots: Map<string, bigint>; because: string }> {
  const options = leavesOf(args).flatMap((leaf) =>
    leaf.kind === "word" && /^(bool|enum)/.test(leaf.shape.internalType || leaf.shape.type) ? leaf : [],
  );
  return options.flatMap(({ shape, word: chosen }) =>
    writes.flatMap(({ key, word, before }) => {
      const shifts = Array.from({ length: 32 }, (_, byte) => BigInt(8 * byte));
      const isChanged = (shift: bigint): boolean => (((word ^ before) >> shift) & 0xffn) !== 0n || word === chosen;
      const shift = mayBeHandle(word)
        ? undefined
        : shifts.findLast(
            (each) => ((word >> each) & 0xffn) === chosen && isChanged(each) && (word !== chosen || each === 0n),
          );
      if (shift === undefined) return [];
      const because = `if that account has chosen so with \`${shape.name}\` in ${fn.name}()`;
      return { slots: new Map([[key, word ^ ((chosen || 1n) << shift)]]), because };
    }),
  );
}

async function isShown(
  last: Execution,
  { isShownBy }: Harmed,
  world: World,
  slots: Map<string, bigint>,
  block?: Block,
): Promise<boolean> {
  const other = await world.otherwise(last, slots, block);
  return other !== undefined && isShownBy(other.trace, other.state);
}
