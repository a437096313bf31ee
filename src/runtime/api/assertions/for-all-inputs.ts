import type { Case, Circuit, Values } from "../../../circuit/circuit";
import { findCase } from "../../../circuit/find-case";
import { Inquiry } from "../../../circuit/inquiry";
import { circuitGiven } from "../../../circuit/settled";
import { shrink } from "../../../circuit/shrink";
import { CofheError } from "../../../protocol/cofhe-error";
import { type HandleLike, resolveHandleOrZero } from "../../../protocol/handle";
import { requireOptions } from "../../../protocol/options";
import { show } from "../../../protocol/text";
import { type Past, pastOf, type PastValue } from "../../../replay/past";
import type { Host } from "../../host";
import { assertionError } from "../../matchers/verdict";
import { mocksProvider } from "../../networks/development-chains";
import { fixedAmong, readFixed } from "./fixed";
import { requireSeed, requireWhole } from "./numbers";
import { type Failure, failureOf, type Predicate, requireCanFail, requirePredicate } from "./predicate";
import type { ForAllInputsOptions } from "./types";
import { linesFor, plaintextOf, Wording } from "./wording";

const NAME = "expectForAllInputs";
const DEFAULT_RUNS = 5000;
const MOST_RUNS = 10_000_000;
/** Runs times values, unless the test names its runs. */
const MOST_WORK = 5_000_000;

/** The solver only adds to the search here, so it gets little. */
const LIMITS = { effort: 1_000_000, milliseconds: 10_000 };

export async function expectForAllInputs(
  host: Host,
  given: readonly HandleLike[],
  predicate: Predicate,
  options: ForAllInputsOptions = {},
): Promise<void> {
  const handles = await readHandles(given);
  requirePredicate(NAME, predicate);
  requireOptions(NAME, options, ["fixed", "runs", "seed"]);
  const { fixed: fixing = [], runs: asked, seed = 1 } = options;
  if (asked !== undefined) requireWhole(NAME, "runs", asked, 1, MOST_RUNS);
  requireSeed(NAME, seed);
  const fixed = await readFixed(fixing);

  const provider = mocksProvider(host);
  const whole = await pastOf(provider, handles, fixed.accounts);
  const wording = new Wording(host, provider);
  await wording.warnOfGaps(NAME, whole, fixed.accounts.length > 0);
  const past = whole.values;
  const staying = await fixedAmong(provider, past, fixed);
  const settled = [...past.values()].filter(
    (entry) => entry.disclosure !== undefined || entry.kind === "given" || staying.has(entry.handle),
  );
  const stepOf = (handle: bigint): PastValue => past.get(handle)!;
  // The search tries the constants of its circuit, and those that the inputs meet elsewhere matter as much.
  const constants = [...past.keys()].filter((handle) => stepOf(handle).isConstant);
  const circuit = circuitGiven([...handles, ...constants], stepOf, new Set(settled.map(({ handle }) => handle)));
  const watched = handles.map((handle) => circuit.indexOf(handle));
  const plaintextsIn = (values: Values) => watched.map((index, at) => plaintextOf(handles[at], values[index]));
  const judge = (values: Values): Failure | undefined => failureOf(NAME, predicate, plaintextsIn(values));
  const listed = (values: Values): string => `[${plaintextsIn(values).join(", ")}]`;

  const own = judge(circuit.values);
  if (own !== undefined) {
    const message = `the test's own values, ${listed(circuit.values)}, before any input was changed`;
    throw assertionError(`expected the condition to hold for all inputs, but it fails on ${message}${own.note}`, own);
  }

  const runs = asked ?? Math.min(DEFAULT_RUNS, Math.ceil(MOST_WORK / circuit.gates.length));
  const behind = leavesBehind(circuit, watched);
  let hasVaried = false;
  const fails = ({ changes, values }: Case): boolean => {
    hasVaried ||= [...changes].some(([leaf, value]) => behind.has(leaf) && value !== circuit.values[leaf]);
    return watched.some((index) => values[index] !== circuit.values[index]) && judge(values) !== undefined;
  };
  const found = behind.size > 0 && (await findCase(circuit, { watched, runs, seed }, new Inquiry(LIMITS), fails));
  if (!hasVaried) refuse(`would test nothing, as nothing can vary: ${whyNothingVaries(past, staying)}.`);
  if (!found) {
    requireCanFail(NAME, predicate, [[plaintextsIn(circuit.values)]]);
    if (runs < (asked ?? DEFAULT_RUNS)) warnOfLimit(runs, circuit);
    return;
  }

  const witness = shrink(circuit, found.changes, (values) => judge(values) !== undefined);
  const failure = witness && judge(witness.values);
  if (!witness || !failure) refuse(`needs a predicate that always gives one answer for ${listed(found.values)}.`);
  const changes = new Map([...witness.changes].map(([leaf, value]) => [circuit.gates[leaf].handle, value]));
  const lines = await linesFor(
    [...past.values()].filter(({ handle }) => changes.has(handle)),
    async (entry) =>
      `with ${plaintextOf(entry.handle, changes.get(entry.handle)!)} in place of ` +
      `${plaintextOf(entry.handle, entry.value)} for ${await wording.origin(entry)}`,
  );
  throw assertionError(
    `expected the condition to hold for all inputs, but it fails\n${lines.join("\n")}\n` +
      `The values are then ${listed(witness.values)}, where the test had ${listed(circuit.values)}${failure.note}`,
    failure,
  );
}

function warnOfLimit(runs: number, { gates }: Circuit): void {
  const [tried, usual, size] = [runs, DEFAULT_RUNS, gates.length].map((count) => count.toLocaleString("en"));
  console.warn(
    `Warning: expectForAllInputs reached its limit of work. Each set of inputs takes ${size} values to compute, so it ` +
      `tried ${tried} sets and not ${usual}. To try them all, pass { runs: ${DEFAULT_RUNS} }.`,
  );
}

function refuse(detail: string): never {
  throw new CofheError("InvalidArguments", `expectForAllInputs ${detail}`);
}

function readHandles(given: readonly HandleLike[]): Promise<bigint[]> {
  if (Array.isArray(given) && given.length > 0) return Promise.all(Array.from(given, resolveHandleOrZero));
  return refuse(`takes an array of one or more handles, and got ${show(given)}.`);
}

/** The free leaves that can reach these gates. Nothing reaches one that is pinned. */
function leavesBehind({ gates, pinned }: Circuit, watched: number[]): Set<number> {
  const reached = new Set(watched.filter((index) => !pinned.includes(index)));
  for (const index of reached) for (const operand of gates[index].operands) reached.add(operand);
  return new Set([...reached].filter((index) => gates[index].isFree));
}

function whyNothingVaries(past: Past["values"], staying: Set<bigint>): string {
  const entries = [...past.values()];
  const free = entries.filter(({ kind }) => kind === "input" || kind === "random");
  if (free.length === 0) return "no encrypted input or random draw is behind these handles, and plain arguments stay";
  const reasons = [
    staying.size > 0 && "are not listed in fixed",
    entries.some(({ disclosure }) => disclosure) &&
      "keep the values that were decrypted on the chain. Ask before they are decrypted",
  ].filter(Boolean);
  return reasons.length > 0 ? `no other inputs were found that ${reasons.join(" and ")}` : "give it more runs";
}
