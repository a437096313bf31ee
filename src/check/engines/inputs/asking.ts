import { createHash } from "node:crypto";
import { COMPARISONS } from "../../../circuit/operations";
import { describeWrap, mayWrap } from "../../../circuit/wrapping";
import { bitsOf } from "../../../protocol/fhe-types";
import { typeOf } from "../../../protocol/handle";
import { placed } from "../../model/finding";
import { graphOf } from "../../facts/graph";
import type { Computation } from "../../facts/twins";
import { wrapAdviser } from "../../rules/wrapped-value/advice";
import type { Collector } from "../../model/collector";
import type { Scene } from "../../facts/facts";
import { grounded } from "../../severity/grounds";
import type { Grounds } from "../../severity/severity";
import { droppedAnswers } from "../../rules/ignored-outcome";
import type { Question } from "../../model/question";
import { computationsIn, type StudiedHistory } from "./history";
import { handlesOf, type Suspect } from "./hook";
import { doubtfulCredits } from "../../rules/unbacked-credit/index";

/** Gathering a longer history for every call would take ever longer, so it is done each time that it has doubled. */
const LONG_HISTORY = 2000;
const MOST_STEPS = 100_000;

interface Asker {
  collector: Collector;
  admits(key: string, limit: number): boolean;
}

/**
 * What other inputs can do depends on the history: a first deposit cannot overflow, and a second can. So every
 * transaction is asked about, whatever other tests have sent, unless one with just the same history has been.
 * To be called when the transaction has been added to the history.
 */
export function prepareQuestion(scene: Scene, history: StudiedHistory, exploration: Asker): (() => void) | undefined {
  const { kind, title, transaction, recording } = scene;
  const { computations, fates } = computationsIn(recording);
  const dropped = droppedAnswers(scene);
  const own = [...dropped, ...doubtfulCredits(scene, history, dropped)].filter((cause) => history.noteCause(cause));
  const suspects = [...wrapsIn(computations, scene, history), ...own];
  if (suspects.length === 0) return undefined;

  const roots = suspects.flatMap(({ claim }) => handlesOf(claim));
  const age = roots.reduce((oldest, handle) => Math.max(oldest, history.linkOf(handle).age), 0);
  const hasDoubled = history.reaches(`${transaction.to} ${kind} ${Math.floor(Math.log2(age))}`);
  const most = hasDoubled ? MOST_STEPS : LONG_HISTORY;
  const found = historyOf(roots, history, most);
  const { collector } = exploration;
  if (found === undefined) {
    const others = hasDoubled ? "" : ", and of such calls one is tried each time that their number has doubled";
    return () =>
      collector.addNotExplored(title, `its history has over ${most.toLocaleString("en")} operations${others}`);
  }
  const pins = found.steps.filter((step) => step.age > 0 && history.wasRead(step.handle)).map(({ handle }) => handle);
  const asked = { ...found, suspects, pins, fates };
  return () => {
    if (!exploration.admits(`question ${kind} ${shapeOf(asked)}`, 1)) return;
    // The rounds of a loop share the grounds of the first, whose result reaches furthest.
    const firsts = new Map(suspects.toReversed().map((suspect) => [suspect.key, suspect]));
    const grounds = new Map([...firsts].map(([key, first]) => [key, groundsOf(first, scene)]));
    const graded = suspects.map((suspect) => ({ ...suspect, grounds: grounds.get(suspect.key) }));
    collector.results.questions.push(
      collector.credit({ ...asked, suspects: graded, picture: graphOf(scene), tests: [] }),
    );
  };
}

/** Credits that one loss fails to back have one cause. */
function groundsOf(suspect: Suspect, scene: Scene): Grounds {
  const { claim } = suspect;
  const grounds = grounded(suspect, scene).grounds!;
  return claim.kind === "credit" ? { ...grounds, causes: [...grounds.causes, claim.loss.name] } : grounds;
}

function wrapsIn(computations: Computation[], { recording, sites }: Scene, history: StudiedHistory): Suspect[] {
  const adviceFor = wrapAdviser(recording);
  return [...new Map(computations.map((each) => [each.handle, each])).values()].flatMap((computation) => {
    const { handle: result, operation } = computation;
    if (!isSuspicious(computation, history)) return [];
    const site = sites.get(operation);
    const { explanation: message, ...advice } = adviceFor(operation, site);
    const breaches = placed({ rule: "wrapped-value", site, handle: operation.handle, message, ...advice });
    return breaches.map((breach) => ({ ...breach, claim: { kind: "wrap", result } }));
  });
}

function isSuspicious({ name, handle, operands }: Computation, history: StudiedHistory): boolean {
  if (!mayWrap(name) || history.linkOf(handle).age === 0) return false;
  const links = operands.map((operand) => history.linkOf(operand));
  if (name === "cast") return bitsOf(typeOf(handle)) < bitsOf(typeOf(operands[0]));
  if (name === "div" || name === "rem") return links[1].age > 0 || links[1].value === 0n;
  // Adding a random draw hides a value, and is meant to wrap.
  return !/^(add|sub)$/.test(name) || links.every((link) => link.name !== "random");
}

function historyOf(
  roots: bigint[],
  history: StudiedHistory,
  most: number,
): Pick<Question, "steps" | "causes"> | undefined {
  const steps = history.around(roots, most);
  if (steps === undefined) return undefined;
  const causes = steps.flatMap(({ handle, age }) => (age > 0 ? history.causesAt(handle) : []));
  const more = causes.flatMap(({ claim }) => handlesOf(claim));
  const whole = more.length === 0 ? steps : history.around([...roots, ...more], most);
  return whole && { steps: whole, causes };
}

/** Equal for two questions that differ only in their inputs' values, where those have made the same choices. */
function shapeOf({ steps, suspects, pins, fates }: Omit<Question, "picture" | "tests">): string {
  const positions = new Map(steps.map(({ handle }, position) => [handle, position]));
  const pinned = new Set(pins);
  const at = (handles: bigint[]): number[] => handles.map((handle) => positions.get(handle)!);
  const rows = steps.map(({ name, handle, operands, line, call, fate, age, value }) => {
    const type = typeOf(handle);
    const given = at(operands);
    const isSettled = age === 0 || pinned.has(handle) || COMPARISONS.has(name);
    const hasWrapped =
      describeWrap(
        name,
        given.map((position) => steps[position].value),
        type,
      ) !== undefined;
    const isKept = fate !== undefined || fates.has(handle);
    return [
      name,
      type,
      age > 0 && line,
      call,
      isKept,
      hasWrapped,
      pinned.has(handle),
      isSettled && value,
      given,
    ].join();
  });
  const claims = suspects.map(({ key, claim }) => `${key} ${at(handlesOf(claim))}`);
  return createHash("sha1")
    .update([...rows, ...claims].join("\n"))
    .digest("hex");
}
