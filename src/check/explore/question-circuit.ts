import { Circuit, type Gate, type Values } from "../../circuit/circuit";
import type { Case } from "../../circuit/search";
import { equals, termOf } from "../../circuit/smt";
import type { Placed } from "../finding";
import { type Picture, withFindings } from "../graph";
import { describeValue, valueText } from "../rules/rule";
import { keptWraps } from "../rules/spoiling";
import { mayWrap, wraps, wrapText } from "../../circuit/wrapping";
import { describeKeptWrap } from "../rules/wrapped-value";
import { withKeptWraps } from "./conditions";
import type { StudiedStep } from "./studied-history";
import type { Question } from "./questions";
import type { Suspect } from "./suspect";

/** One question as a circuit: whether given values show a suspect, and how to say so. */
export class QuestionCircuit {
  readonly circuit: Circuit;
  private readonly entries: Map<bigint, StudiedStep>;
  /** The wraps of the test's own values, which the plain check has reported. */
  private readonly known: Map<number, number>;

  constructor(readonly question: Question) {
    const { steps, pins } = question;
    this.entries = new Map(steps.map((entry) => [entry.handle, entry]));
    this.circuit = new Circuit([...this.entries.keys()].reverse(), (handle) => this.entries.get(handle)!, pins);
    this.known = keptWraps(this.circuit, this.circuit.values, this.isKept);
  }

  shows(suspect: Suspect, values: Values): boolean {
    const { circuit } = this;
    const index = circuit.indexOf(suspect.handle);
    const mayShow =
      suspect.asked === undefined
        ? wraps(circuit.gates[index], values)
        : values[index] !== (this.isFlag(suspect) ? 1n : values[circuit.indexOf(suspect.asked)]);
    if (!mayShow) return false;
    const reached = keptWraps(circuit, values, this.isKept);
    if (suspect.asked === undefined && !reached.has(index)) return false;
    return ![...reached.keys()].some((other) => this.isEarlierFault(other, index));
  }

  /** The same for the solver. */
  condition(suspect: Suspect): string {
    const { circuit } = this;
    const index = circuit.indexOf(suspect.handle);
    return withKeptWraps(circuit, this.isKept, (spoils) => {
      const earlier = [...circuit.gates.keys()].filter(
        (other) =>
          circuit.gates[other].varies && mayWrap(circuit.gates[other].name) && this.isEarlierFault(other, index),
      );
      const shown =
        suspect.asked === undefined
          ? spoils(index)
          : this.isFlag(suspect)
            ? equals(circuit, index, 0n)
            : `(distinct ${termOf(circuit, index)} ${termOf(circuit, circuit.indexOf(suspect.asked))})`;
      return `(and true ${shown} ${earlier.map((other) => `(not ${spoils(other)})`).join(" ")})`;
    });
  }

  findingOf(suspect: Suspect, witness: Case): { breach: Placed; picture: Picture } {
    const message = `${this.whatHappened(suspect, witness.values)} ${suspect.finding.message}`;
    const finding = { ...suspect.finding, message, witness: this.describe(witness) };
    const steps = [...witness.changes.keys()].map((index) => this.entries.get(this.circuit.gates[index].handle)!);
    const grounds = suspect.grounds && { ...suspect.grounds, changed: steps.flatMap(({ call }) => call ?? []) };
    const breach = { ...suspect, finding, grounds };
    return { breach, picture: withFindings(this.redraw(witness), [breach]) };
  }

  private readonly isKept = ({ handle }: Gate): boolean => this.fateOf(handle) !== undefined;

  private fateOf(handle: bigint): string | undefined {
    return this.question.fates.get(handle) ?? this.entries.get(handle)!.fate;
  }

  private isFlag({ handle, asked }: Suspect): boolean {
    const typeAt = (each: bigint): number => this.circuit.gates[this.circuit.indexOf(each)].type;
    return typeAt(handle) !== typeAt(asked!);
  }

  /** What happens only after another wrap is that wrap's doing, and goes when it is mended. */
  private isEarlierFault(other: number, index: number): boolean {
    const orderOf = (at: number): number => this.entries.get(this.circuit.gates[at].handle)!.order;
    return !this.known.has(other) && orderOf(other) < orderOf(index);
  }

  private whatHappened({ handle, asked, parties = [] }: Suspect, values: Values): string {
    const { circuit } = this;
    const index = circuit.indexOf(handle);
    if (asked !== undefined) {
      const [given, answer] = [describeValue(asked, values[circuit.indexOf(asked)]), valueText(handle, values[index])];
      return `${parties[0]} hands ${given} to ${parties[1]}, which answers ${answer}.`;
    }
    const kept = keptWraps(circuit, values, this.isKept).get(index)!;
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
    return changed.length === 0 ? "with the test's own values" : `with ${changed.join(", and ")}`;
  }

  private redraw({ changes, values }: Case): Picture {
    const { circuit, question } = this;
    const { nodes } = question.picture;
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
            : nodes.findIndex(({ handle }) => handle === circuit.gates[untaken].handle),
      };
    });
    return { ...question.picture, nodes: redrawn };
  }
}
