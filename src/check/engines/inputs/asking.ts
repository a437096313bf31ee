import { createHash } from "node:crypto";
import { COMPARISONS } from "../../../circuit/operations";
import { describeWrap } from "../../../circuit/wrapping";
import { typeOf } from "../../../protocol/handle";
import type { Facts } from "../../facts/facts";
import { graphOf } from "../../facts/graph";
import type { Collector } from "../../model/collector";
import { findingKey } from "../../model/finding";
import type { Grounds } from "../../model/grounds";
import type { Claim, OpenClaim, Question } from "../../model/question";
import type { Quota } from "../../model/quota";
import { ruleOf, type Violation } from "../../model/rule";
import { groundsOf } from "../../severity/grounds";
import { candidateOf } from "../transactions/candidates";
import { computationsIn, type InputHistory } from "./history";
import type { InputsRule } from "./hook";

/** Gathering a longer history for every call would take ever longer, so it is done each time that it has doubled. */
const LONG_HISTORY = 2000;
const MOST_STEPS = 100_000;

interface AskingSettings {
  rules: InputsRule[];
  collector: Collector;
  admits: Quota;
}

/**
 * What other inputs can do depends on the history: a first deposit cannot overflow, and a second can. So every
 * transaction is asked about, whatever other tests have sent, unless one with just the same history has been.
 * To be called when the transaction has been added to the history.
 */
export function prepareQuestion(
  facts: Facts,
  history: InputHistory,
  settings: AskingSettings,
  /** Unset for one that only leads up to another. */
  isAsked = true,
): (() => void) | undefined {
  const { kind, title, transaction, recording } = facts;
  const { rules, collector, admits } = settings;
  const violations = claimsIn(facts, history, rules);
  const claims = [...violations.keys()];
  if (claims.length === 0 || !isAsked) return undefined;

  const roots = claims.flatMap(({ handles }) => handles);
  const age = roots.reduce((oldest, handle) => Math.max(oldest, history.linkOf(handle).age), 0);
  const hasDoubled = history.reaches(`${transaction.to} ${kind} ${Math.floor(Math.log2(age))}`);
  const most = hasDoubled ? MOST_STEPS : LONG_HISTORY;
  const found = historyOf(roots, history, most);

  if (found === undefined) {
    const others = hasDoubled ? "" : ", and of such calls one is tried each time that their number has doubled";
    return () =>
      collector.addNotExplored(title, `its history has over ${most.toLocaleString("en")} operations${others}`);
  }
  const pins = found.steps.filter((step) => step.age > 0 && history.wasRead(step.handle)).map(({ handle }) => handle);
  const asked = { ...found, pins, fates: computationsIn(recording).fates };
  return () => {
    if (!admits(`question ${kind} ${shapeOf(asked, claims)}`, 1)) return;
    const witness = facts.witness();
    // The rounds of a loop share the grounds of the first, whose result reaches furthest.
    const grounds = new Map<string, Grounds>();
    const open = claims.map((claim): OpenClaim => {
      const rule = ruleOf(claim, rules);
      const violation = violations.get(claim)!;
      if (!grounds.has(claim.key)) grounds.set(claim.key, groundsOf(rule, violation, facts));
      const candidate = candidateOf(rule, violation, grounds.get(claim.key)!);
      return { ...claim, candidate: { ...candidate, foundBy: "inputs", witness } };
    });
    collector.results.questions.push(collector.credit({ ...asked, claims: open, picture: graphOf(facts), tests: [] }));
  };
}

/** The claims that other inputs could make true, each with its violation. */
function claimsIn(facts: Facts, history: InputHistory, rules: InputsRule[]): Map<Claim, Violation> {
  const claims = new Map<Claim, Violation>();
  for (const rule of rules) {
    const hasSymptoms = rules.some(({ symptomOf }) => symptomOf?.includes(rule));
    for (const violation of rule.inputs?.claimsIn(facts, history) ?? []) {
      const { site, handles, terms } = violation;
      if (site === undefined) continue;
      const claim = { rule: rule.id, key: findingKey(rule.id, site.location, violation.review), handles, terms };
      if (hasSymptoms) history.noteCause(claim);
      if (history.firstVarying(handles) !== undefined) claims.set(claim, violation);
    }
  }
  return claims;
}

function historyOf(
  roots: bigint[],
  history: InputHistory,
  most: number,
): Pick<Question, "steps" | "causes"> | undefined {
  const steps = history.around(roots, most);
  if (steps === undefined) return undefined;
  const causes = steps.flatMap(({ handle, age }) => (age > 0 ? history.causesAt(handle) : []));
  const more = causes.flatMap(({ handles }) => handles);
  const whole = more.length === 0 ? steps : history.around([...roots, ...more], most);
  return whole && { steps: whole, causes };
}

/** Equal for two questions that differ only in their inputs' values, where those have made the same choices. */
function shapeOf({ steps, pins, fates }: Pick<Question, "steps" | "pins" | "fates">, claims: Claim[]): string {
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
  const claimed = claims.map(({ key, handles }) => `${key} ${at(handles)}`);
  return createHash("sha1")
    .update([...rows, ...claimed].join("\n"))
    .digest("hex");
}
