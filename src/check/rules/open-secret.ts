import { Circuit } from "../../circuit/circuit";
import { bitsOf, maxValueOf } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { shortAddress } from "../../protocol/short-address";
import { ancestorsOf } from "../../replay/recording/recording";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { callSite } from "../../replay/site";
import { operandText } from "../advice/expressions";
import type { Rule } from "../engines/calls/hook";
import { anothersEntry, type Entry } from "../engines/calls/world/entries";
import type { Execution } from "../engines/calls/world/execution";
import type { Tracer } from "../engines/calls/world/tracer";
import type { World } from "../engines/calls/world/world";
import { ACCOMPLICE } from "../facts/actors";
import type { Facts } from "../facts/facts";
import type { Violation } from "../model/rule";
import { describeValue } from "../model/words";
import { firstStepsIn, hasConsented, isChosenIn, strangersCalls } from "./strangers-calls";

export const openSecret: Rule = {
  id: "open-secret",
  summary: "A stranger's calls let it read a value that a contract keeps for another account, or work it out exactly.",
  harm: { isHarmful: true, isNilAtZero: true },
  calls: {
    featuresOf: firstStepsIn,
    risksOf: (sent, world) =>
      disclosuresIn(strangersCalls(sent, world), world)
        .filter((shown) => wasSecret(shown, world) && !hasConsented(shown.entry, sent, world))
        .map((shown) => ({ key: shown.entry.variable, confirm: (facts) => violationOf(shown, facts, world) })),
    intendedBy: (sent, world) =>
      disclosuresIn([sent], world).flatMap(({ entry, grant }) => (grant.kind === "lasting" ? [] : entry.variable)),
  },
};

/** A grant that lets an account's calls read another's entry. */
interface Disclosure {
  entry: Entry;
  grant: Tracer["grants"][number];
}

/** A value that no constant in a contract is likely to be near. */
const USUAL = 0x9e3779b97f4a7c15n;

/** @param calls One account's calls in a row. The grant is in the last. */
function disclosuresIn(calls: Execution[], world: World): Disclosure[] {
  const last = calls.at(-1);
  if (last === undefined) return [];
  const own = [last.transaction.from.toLowerCase(), ACCOMPLICE];
  const grants = last.trace.grants.filter(
    ({ kind, account = own[0] }) => kind !== "transient" && own.includes(account),
  );
  if (grants.length === 0) return [];
  const operations = calls.flatMap(({ trace }) => trace.operations);
  return entriesRead(calls, own, world).flatMap((entry) => {
    const isChosenBy = (call: Execution): boolean =>
      isChosenIn(calls.slice(0, calls.indexOf(call) + 1), entry.account, world);
    const isMadeByChoice = (sources: Set<bigint>): boolean =>
      calls.some(
        (call) =>
          call.trace.operations.some(({ handle, operands }) => sources.has(handle) && operands.includes(entry.word)) &&
          isChosenBy(call),
      );
    const shows = (handle: bigint): boolean =>
      handle === entry.word
        ? isChosenBy(last) || !isStepOfProtocol(last)
        : isMadeByChoice(ancestorsOf([handle], operations)) && givesAway(handle, entry.word, operations, world);
    const grant = grants.find(({ handle }) => shows(handle));
    return grant === undefined || calls.some((call) => takesFrom(entry, call, own)) ? [] : { entry, grant };
  });
}

/** Whether there was anything to give away. Everyone shares the handle of a constant, and of an empty balance. */
function wasSecret({ entry: { word } }: Disclosure, { provenance, state }: World): boolean {
  if (provenance.published.has(word) || provenance.makers.get(word) === "trivialEncrypt") return false;
  return provenance.secrets.has(word) || state.plaintextOf(word) !== 0n;
}

/** A receiver learns what it was sent, which may be all that there was. Whether it may take that is for open-spend. */
function takesFrom(entry: Entry, { trace }: Execution, own: string[]): boolean {
  const { writes, paths, operations } = trace;
  const { before, word: after } = writes.get(entry.key) ?? {};
  if (before === after) return false;
  return [...writes.values()].some(
    (write) =>
      paths.of(write).accounts.some((account) => own.includes(account)) &&
      ancestorsOf([write.word], operations).has(before!),
  );
}

/** Equal operations give one handle, so an entry counts only if the calls had that handle from nowhere else. */
function entriesRead(calls: Execution[], own: string[], world: World): Entry[] {
  const entries = new Map<string, Entry>();
  const written = new Set<string>();
  const elsewhere = new Set(calls.flatMap(({ trace }) => trace.operations.map(({ handle }) => handle)));
  for (const { trace } of calls) {
    for (const load of trace.loads) {
      const isAsBefore = !written.has(load.key) && load.word === (trace.writes.get(load.key)?.before ?? load.word);
      if (!isAsBefore || !mayBeHandle(load.word)) continue;
      const entry = anothersEntry(load, trace, own, world);
      if (entry === undefined) elsewhere.add(load.word);
      else entries.set(entry.key, entry);
    }
    for (const [key, { before, word }] of trace.writes) if (before !== word) written.add(key);
  }
  return [...entries.values()].filter(({ word }) => !elsewhere.has(word));
}

/** As closing an auction is, which shows the bid of whoever has won: it waits for a time, or notes that it is done. */
function isStepOfProtocol({ trace }: Execution): boolean {
  const now = BigInt(trace.machine.surroundings.block.timestamp);
  return (
    trace.comparisons.some(({ a, b }) => a === now || b === now) ||
    [...trace.writes.values()].some(({ before, word }) => before !== word && !mayBeHandle(word))
  );
}

/**
 * Whether a result tells a secret exactly, to one who knows all else that went into it. It must do so for usual values
 * too: that a transfer of 1 has failed tells a balance of 0, and nothing of any other.
 */
function givesAway(
  result: bigint,
  secret: bigint,
  operations: Tracer["operations"],
  { provenance, state }: World,
): boolean {
  const ancestors = ancestorsOf([result], operations);
  if (!ancestors.has(secret) || !provenance.secrets.has(secret)) return false;
  const makers = new Map(operations.map((operation) => [operation.handle, operation]));
  const isHidden = (handle: bigint): boolean =>
    makers.has(handle)
      ? makers.get(handle)!.name === "random"
      : provenance.secrets.has(handle) && !provenance.published.has(handle);
  if ([...ancestors].some((handle) => handle !== secret && isHidden(handle))) return false;

  const circuit = new Circuit([result], (handle) => {
    const { name = "earlier", operands = [] } = makers.get(handle) ?? {};
    return { name, handle, operands, value: state.plaintextOf(handle) ?? 0n, isFree: handle === secret };
  });
  const bits = bitsOf(typeOf(secret));
  const max = maxValueOf(typeOf(secret));
  const half = Math.ceil(bits / 2);
  const steps = [0n, ...Array.from({ length: half }, (_, bit) => 1n << BigInt(bit))];
  const bases = [state.plaintextOf(secret)!, BigInt.asUintN(half, USUAL)];
  const values = new Set(bases.flatMap((base) => steps.map((step) => (base ^ step) & max)));
  const seen = [...values].map(
    (value) => circuit.compute(new Map([[circuit.indexOf(secret), value]]))[circuit.indexOf(result)],
  );
  return new Set(seen).size === values.size;
}

/** Nothing where the caller passed the handle in, which unchecked-handle reports. */
function violationOf({ entry, grant: shown }: Disclosure, facts: Facts, { state }: World): Violation | undefined {
  const { recording, nameOf, title } = facts;
  if (recording.foreignUses.length > 0) return undefined;
  const grant = recording.grants.find(
    ({ kind, handle, account }) => kind === shown.kind && handle === shown.handle && account === shown.account,
  )!;
  const site = callSite(grant);
  const isDirect = grant.handle === entry.word;
  const reader = grant.kind === "lasting" ? "a stranger" : "everyone";
  const secret = `${describeValue(entry.word, state.plaintextOf(entry.word))} that ${nameOf(entry.address)} keeps for ${shortAddress(entry.account)}`;
  const fault = isDirect ? `${reader} read ${secret}` : `${reader} read a result that gives away exactly ${secret}`;

  // A check is the whole cure only where the function does nothing but show an entry that its own parameter names.
  const owner = /^\w+\[(\w+)\](\.\w+)*$/.exec(operandText(site, 0) ?? "")?.[1];
  const isCheckEnough =
    owner !== undefined &&
    isDirect &&
    recording.slots.size === 0 &&
    grant.place.stack.length === 1 &&
    facts.transaction.to === grant.place.address;
  const advice = isCheckEnough
    ? "Let only that account, or one that it has approved, ask for this."
    : "Grant it to that account alone, or require that the caller is that account or one that it has approved.";
  const message = `Anyone can call ${title}, which lets ${fault}. ${advice}`;
  return {
    site,
    handle: grant.handle,
    message,
    fix: isCheckEnough ? `require(msg.sender == ${owner}, "not yours");` : "",
  };
}
