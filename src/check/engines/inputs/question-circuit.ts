import { boundsOf, type Range } from "../../../circuit/bounds";
import { Circuit, type Gate, type Values } from "../../../circuit/circuit";
import type { Case } from "../../../circuit/search";
import { mayWrap, wraps, wrapsWithin, wrapText } from "../../../circuit/wrapping";
import { groupBy } from "../../../protocol/lists";
import type { Placed } from "../../model/finding";
import { type Picture, withFindings } from "../../facts/graph";
import { valueText } from "../../model/rule";
import { keptWraps } from "../../../circuit/kept-wraps";
import { realHandle } from "../../facts/twins";
import { describeKeptWrap } from "../../rules/wrapped-value/index";
import { withKeptWraps } from "../../../circuit/kept-wraps-smt";
import type { Question } from "../../model/question";
import { allOf, type Condition, negated, shortfallOf } from "../../rules/unbacked-credit/claim";
import type { StudiedStep } from "./history";
import { type Cause, type Claim, handlesOf, type Suspect } from "./hook";

/** The kept wraps of one case. */
interface Wraps {
  values: Values;
  reached: Map<number, number>;
  /** Those that the test did not have, the earliest first. */
  faults: number[];
}

/** For a finding's key, the functions whose calls have shown it so far. */
export type Reported = (key: string) => string[];

/** One history as a circuit: whether given values show a suspect, and how to say so. */
export class QuestionCircuit {
  readonly circuit: Circuit;
  private readonly entries: Map<bigint, StudiedStep>;
  private readonly fates: Map<bigint, string>;
  private readonly kept: Set<Gate>;
  /** The wraps of the test's own values, which the plain check has reported. */
  private readonly known: Map<number, number>;
  /** The causes that are findings already, each with the condition that it makes no value from nothing. */
  private readonly backings: Array<{ cause: Cause; isBacked: Condition }>;
  /** The age of the first such credit that the history has with unequal sides, and so with no claim to guard it. */
  private readonly unbackedFrom: number;
  private readonly tests = new Map<Claim, (values: Values) => boolean>();
  private ranges?: Range[];
  private last?: Wraps;

  /** @param questions The history of the first holds those of the others. */
  constructor(questions: Question[], reported: Reported) {
    const [{ steps, pins, causes }] = questions;
    this.entries = new Map(steps.map((entry) => [entry.handle, entry]));
    this.fates = new Map(questions.flatMap(({ fates }) => [...fates]));
    const circuit = new Circuit([...this.entries.keys()].reverse(), (handle) => this.entries.get(handle)!, pins);
    this.circuit = circuit;
    this.kept = new Set(circuit.gates.filter(({ handle }) => this.fateOf(handle) !== undefined));
    this.known = keptWraps(circuit, circuit.values, this.isKept);
    this.backings = causes
      .filter(({ key }) => reported(key).length > 0)
      .map((cause) => ({ cause, isBacked: negated(shortfallOf(cause.claim, circuit).isShort) }));
    const isUnbacked = ({ age, credit }: StudiedStep): boolean =>
      age > 0 && credit?.isClaimed === false && reported(credit.key).includes(credit.title);
    this.unbackedFrom = steps.filter(isUnbacked).reduce((first, { age }) => Math.min(first, age), Infinity);
  }

  /** The free leaves that one line brought in, for each line. */
  leavesByLine(): number[][] {
    const { free, gates } = this.circuit;
    return [...groupBy(free, (leaf) => this.entries.get(gates[leaf].handle)!.line).values()];
  }

  /** False where the sizes of the operands alone rule a wrap out, or where it would be a symptom whatever the inputs. */
  mayShow({ claim }: Suspect): boolean {
    const { circuit } = this;
    if (claim.kind !== "wrap") return true;
    if (this.ageOf(claim) >= this.unbackedFrom) return false;
    return wrapsWithin(circuit.gates[circuit.indexOf(claim.result)], (this.ranges ??= boundsOf(circuit)));
  }

  shows({ claim }: Suspect, values: Values): boolean {
    if (!this.tests.has(claim)) this.tests.set(claim, this.testOf(claim));
    return this.tests.get(claim)!(values);
  }

  /** That any of these is shown, for the solver. */
  condition(suspects: Suspect[]): string {
    const { circuit } = this;
    const pending = new Set(
      [...circuit.gates.keys()].filter((at) => circuit.gates[at].varies && mayWrap(circuit.gates[at].name)),
    );
    const claims = suspects.map(({ claim }) => claim).sort((a, b) => this.orderOf(a) - this.orderOf(b));
    return withKeptWraps(circuit, this.isKept, (spoils) => {
      // Each is within the one before, so that the rounds of a loop share what must not have wrapped.
      const openings = claims.map((claim) => {
        const earlier = [...pending].filter(this.isEarlierFault(claim));
        for (const other of earlier) pending.delete(other);
        const own =
          claim.kind === "wrap" ? spoils(circuit.indexOf(claim.result)) : shortfallOf(claim, circuit).isShown.smt;
        const shown = `(and ${own} ${this.isNoSymptom(claim).smt})`;
        return `(and true ${earlier.map((other) => `(not ${spoils(other)})`).join(" ")} (or ${shown} `;
      });
      return `${openings.join("")}false${"))".repeat(claims.length)}`;
    });
  }

  findingOf(suspect: Suspect, picture: Picture, witness: Case): { breach: Placed; picture: Picture } {
    const message = `${this.whatHappened(suspect.claim, witness.values)} ${suspect.finding.message}`;
    const changes = new Map([...witness.changes].map(([index, value]) => [this.circuit.gates[index].handle, value]));
    const finding = { ...suspect.finding, message, witness: this.describe(witness), changes };
    const steps = [...witness.changes.keys()].map((index) => this.entries.get(this.circuit.gates[index].handle)!);
    const changed = [...(suspect.grounds?.changed ?? []), ...steps.flatMap(({ call }) => call ?? [])];
    const grounds = suspect.grounds && { ...suspect.grounds, changed };
    const breach = { ...suspect, finding, grounds };
    return { breach, picture: withFindings(this.redraw(picture, witness), [breach]) };
  }

  private readonly isKept = (gate: Gate): boolean => this.kept.has(gate);

  private fateOf(handle: bigint): string | undefined {
    return this.fates.get(handle) ?? this.entries.get(handle)!.fate;
  }

  private wrapsOf(values: Values): Wraps {
    if (this.last?.values === values) return this.last;
    const reached = keptWraps(this.circuit, values, this.isKept);
    const orderAt = (index: number): number => this.entries.get(this.circuit.gates[index].handle)!.order;
    const faults = [...reached.keys()]
      .filter((index) => !this.known.has(index))
      .sort((a, b) => orderAt(a) - orderAt(b));
    return (this.last = { values, reached, faults });
  }

  private orderOf(claim: Claim): number {
    return Math.max(...handlesOf(claim).map((handle) => this.entries.get(handle)!.order));
  }

  private ageOf(claim: Claim): number {
    return Math.max(...handlesOf(claim).map((handle) => this.entries.get(handle)!.age));
  }

  private testOf(claim: Claim): (values: Values) => boolean {
    const { circuit } = this;
    const isEarlierFault = this.isEarlierFault(claim);
    const isNoSymptom = this.isNoSymptom(claim);
    const isFirstFault = (values: Values): boolean =>
      !this.wrapsOf(values).faults.some(isEarlierFault) && isNoSymptom.holds(values);
    if (claim.kind !== "wrap") {
      const { holds } = shortfallOf(claim, circuit).isShown;
      return (values) => holds(values) && isFirstFault(values);
    }
    const index = circuit.indexOf(claim.result);
    return (values) =>
      wraps(circuit.gates[index], values) && this.wrapsOf(values).reached.has(index) && isFirstFault(values);
  }

  /** Value from nothing makes sums wrap, and leaves too little for a later transaction to pay out. */
  private isNoSymptom(claim: Claim): Condition {
    const earlier = this.backings.filter(
      ({ cause }) => claim.kind === "wrap" || this.ageOf(cause.claim) < this.ageOf(claim),
    );
    return allOf(earlier.map(({ isBacked }) => isBacked));
  }

  /** What happens only after another wrap is that wrap's doing, and goes when it is mended. Its twin's does not. */
  private isEarlierFault(claim: Claim): (other: number) => boolean {
    const order = this.orderOf(claim);
    const twin = claim.kind === "wrap" ? realHandle(claim.result) : undefined;
    return (other) => {
      const { handle } = this.circuit.gates[other];
      return !this.known.has(other) && this.entries.get(handle)!.order <= order && realHandle(handle) !== twin;
    };
  }

  private whatHappened(claim: Claim, values: Values): string {
    const { circuit } = this;
    if (claim.kind !== "wrap") return shortfallOf(claim, circuit).describe(values);
    const index = circuit.indexOf(claim.result);
    const kept = this.wrapsOf(values).reached.get(index)!;
    return describeKeptWrap(circuit, values, index, kept, this.fateOf(circuit.gates[kept].handle)!);
  }

  private describe({ changes }: Case): string {
    const changed = [...changes]
      .map(([index, value]) => ({ ...this.entries.get(this.circuit.gates[index].handle)!, changedTo: value }))
      .sort((a, b) => a.order - b.order)
      .map(({ name, handle, line, broughtBy, value, changedTo }) => {
        const what = `${name === "input" ? "input" : "random draw"}${line === undefined ? "" : ` at ${line}`}`;
        return `${valueText(handle, changedTo)} for the ${what}, in ${broughtBy} (${valueText(handle, value)} in the test)`;
      });
    const runs: Array<{ text: string; count: number }> = [];
    for (const text of changed) {
      if (runs.at(-1)?.text === text) runs.at(-1)!.count++;
      else runs.push({ text, count: 1 });
    }
    const phrases = runs.map(({ text, count }) => (count === 1 ? text : `${text}, ${count} times`));
    return changed.length === 0 ? "with the test's own values" : `with ${phrases.join(", and ")}`;
  }

  private redraw(picture: Picture, { changes, values }: Case): Picture {
    const { circuit } = this;
    const { nodes } = picture;
    const redrawn = nodes.map((node) => {
      if (!circuit.has(node.handle)) return node;
      const index = circuit.indexOf(node.handle);
      const gate = circuit.gates[index];
      const isChanged = node.handles.some((handle) => changes.has(circuit.indexOf(handle)));
      const untaken = gate.name === "select" ? gate.operands[values[gate.operands[0]] === 0n ? 1 : 2] : undefined;
      return {
        ...node,
        value: valueText(node.handle, values[index]),
        was: values[index] === gate.value ? undefined : node.value,
        isChanged,
        wrap: gate.operands.length > 0 ? wrapText(gate, values) : node.wrap,
        untaken:
          node.untaken === undefined || untaken === undefined
            ? node.untaken
            : nodes.findIndex(({ handle }) => handle === realHandle(circuit.gates[untaken].handle)),
      };
    });
    return { ...picture, nodes: redrawn };
  }
}
