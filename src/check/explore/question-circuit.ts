import { boundsOf, type Range } from "../../circuit/bounds";
import { Circuit, type Gate, type Values } from "../../circuit/circuit";
import type { Case } from "../../circuit/search";
import { mayWrap, wraps, wrapsWithin, wrapText } from "../../circuit/wrapping";
import type { Placed } from "../finding";
import { type Picture, withFindings } from "../graph";
import { valueText } from "../rules/rule";
import { keptWraps } from "../rules/spoiling";
import { realHandle } from "../rules/twins";
import { describeKeptWrap } from "../rules/wrapped-value";
import { withKeptWraps } from "./conditions";
import type { Question } from "./question";
import { allOf, type Condition, negated, shortfallOf } from "./shortfall";
import type { StudiedStep } from "./studied-history";
import { type Claim, handlesOf, type Suspect } from "./suspect";

/** The kept wraps of one case. */
interface Wraps {
  values: Values;
  reached: Map<number, number>;
  /** Those that the test did not have, the earliest first. */
  faults: number[];
}

/** One history as a circuit: whether given values show a suspect, and how to say so. */
export class QuestionCircuit {
  readonly circuit: Circuit;
  private readonly entries: Map<bigint, StudiedStep>;
  private readonly fates: Map<bigint, string>;
  private readonly kept: Set<Gate>;
  /** The wraps of the test's own values, which the plain check has reported. */
  private readonly known: Map<number, number>;
  /** That no cause which is a finding already has made value from nothing. A wrap would be its symptom. */
  private readonly isBacked: Condition;
  private readonly tests = new Map<Claim, (values: Values) => boolean>();
  private ranges?: Range[];
  private last?: Wraps;

  /** @param questions The history of the first holds those of the others. */
  constructor(questions: Question[], isReported: (key: string) => boolean) {
    const [{ steps, pins, causes }] = questions;
    this.entries = new Map(steps.map((entry) => [entry.handle, entry]));
    this.fates = new Map(questions.flatMap(({ fates }) => [...fates]));
    const circuit = new Circuit([...this.entries.keys()].reverse(), (handle) => this.entries.get(handle)!, pins);
    this.circuit = circuit;
    this.kept = new Set(circuit.gates.filter(({ handle }) => this.fateOf(handle) !== undefined));
    this.known = keptWraps(circuit, circuit.values, this.isKept);
    this.isBacked = allOf(
      causes
        .filter(({ key }) => isReported(key))
        .map(({ claim }) => negated(shortfallOf(claim, circuit).isShort))
        .filter(({ holds }) => holds(circuit.values)),
    );
  }

  /** The free leaves that one line brought in, for each line. */
  leavesByLine(): number[][] {
    const groups = new Map<string | undefined, number[]>();
    for (const leaf of this.circuit.free) {
      const { line } = this.entries.get(this.circuit.gates[leaf].handle)!;
      (groups.get(line) ?? groups.set(line, []).get(line)!).push(leaf);
    }
    return [...groups.values()];
  }

  /** False where the sizes of the operands alone rule a wrap out. */
  mayShow({ claim }: Suspect): boolean {
    const { circuit } = this;
    if (claim.kind !== "wrap") return true;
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
        const shown =
          claim.kind === "wrap"
            ? `(and ${spoils(circuit.indexOf(claim.result))} ${this.isBacked.smt})`
            : shortfallOf(claim, circuit).isShown.smt;
        return `(and true ${earlier.map((other) => `(not ${spoils(other)})`).join(" ")} (or ${shown} `;
      });
      return `${openings.join("")}false${"))".repeat(claims.length)}`;
    });
  }

  findingOf(suspect: Suspect, picture: Picture, witness: Case): { breach: Placed; picture: Picture } {
    const message = `${this.whatHappened(suspect.claim, witness.values)} ${suspect.finding.message}`;
    const finding = { ...suspect.finding, message, witness: this.describe(witness) };
    const steps = [...witness.changes.keys()].map((index) => this.entries.get(this.circuit.gates[index].handle)!);
    const grounds = suspect.grounds && { ...suspect.grounds, changed: steps.flatMap(({ call }) => call ?? []) };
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

  private testOf(claim: Claim): (values: Values) => boolean {
    const { circuit } = this;
    const isEarlierFault = this.isEarlierFault(claim);
    const isFirstFault = (values: Values): boolean => !this.wrapsOf(values).faults.some(isEarlierFault);
    if (claim.kind !== "wrap") {
      const { holds } = shortfallOf(claim, circuit).isShown;
      return (values) => holds(values) && isFirstFault(values);
    }
    const index = circuit.indexOf(claim.result);
    return (values) =>
      wraps(circuit.gates[index], values) &&
      this.wrapsOf(values).reached.has(index) &&
      isFirstFault(values) &&
      this.isBacked.holds(values);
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
