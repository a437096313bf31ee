import { boundsOf, type Range } from "../../../circuit/bounds";
import { type Case, Circuit, type Gate, type Values } from "../../../circuit/circuit";
import { allOf, type Condition, negated } from "../../../circuit/condition";
import { keptWraps } from "../../../circuit/kept-wraps";
import { spoilsCondition, withKeptWraps } from "../../../circuit/kept-wraps-smt";
import { Ledger } from "../../../circuit/ledger";
import { mayWrap, wraps, wrapsWithin, wrapText } from "../../../circuit/wrapping";
import { groupBy } from "../../../protocol/lists";
import { realHandle } from "../../facts/twins";
import { type Candidate, findingKey } from "../../model/finding";
import { type Picture, withFindings } from "../../model/picture";
import type { Claim, HistoryStep, OpenClaim, Question } from "../../model/question";
import { ruleOf } from "../../model/rule";
import { type Change, changedValue } from "../../model/witness";
import { valueText } from "../../model/words";
import type { HistoryCircuit, InputsRule, Meaning } from "./hook";

/** The kept wraps of one case. */
interface Wraps {
  values: Values;
  reached: Map<number, number>;
  /** Those that the test did not have, the earliest first. */
  faults: number[];
}

/** For a finding's key, the functions whose calls have shown it so far. */
export type Reported = (key: string) => string[];

/** One history as a circuit: whether given values make a claim true, and the candidate that this gives. */
export class QuestionCircuit implements HistoryCircuit {
  readonly circuit: Circuit;
  private readonly entries: Map<bigint, HistoryStep>;
  private readonly fates: Map<bigint, string>;
  private readonly kept: Set<Gate>;
  /** The wraps of the test's own values, which the plain check has reported. */
  private readonly known: Map<number, number>;
  /** The causes that are findings already. */
  private readonly causes: Claim[];
  private readonly meanings = new Map<Claim, Meaning>();
  private readonly tests = new Map<Claim, (values: Values) => boolean>();
  private readonly firstSymptoms = new Map<string, number>();
  private bounds?: Range[];
  private ledger?: Ledger;
  private last?: Wraps;

  /** @param questions The history of the first holds those of the others. */
  constructor(
    questions: Question[],
    private readonly rules: InputsRule[],
    private readonly reported: Reported,
  ) {
    const [{ steps, pins, causes }] = questions;
    this.entries = new Map(steps.map((entry) => [entry.handle, entry]));
    this.fates = new Map(questions.flatMap(({ fates }) => [...fates]));
    const circuit = new Circuit([...this.entries.keys()].reverse(), (handle) => this.entries.get(handle)!, pins);
    this.circuit = circuit;
    this.kept = new Set(circuit.gates.filter(({ handle }) => this.fateOf(handle) !== undefined));
    this.known = keptWraps(circuit, circuit.values, this.isKept);
    this.causes = causes.filter(({ key }) => reported(key).length > 0);
  }

  mayWrap(index: number): boolean {
    const { circuit } = this;
    const { gates } = circuit;
    const turnOf = (at: number): number | undefined =>
      this.isKept(gates[at]) && !wraps(gates[at], circuit.values)
        ? this.entries.get(gates[at].handle)!.order
        : undefined;
    this.bounds ??= boundsOf(circuit);
    if (!wrapsWithin(gates[index], this.bounds)) return false;
    // The same operation at another line is no earlier fault.
    const real = realHandle(gates[index].handle);
    this.ledger ??= new Ledger(circuit, this.bounds, turnOf);
    return this.ledger.mayWrap(index, (this.entries.get(real) ?? this.entries.get(gates[index].handle)!).order);
  }

  keptWrapsOn(values: Values): Map<number, number> {
    return this.wrapsOf(values).reached;
  }

  fateOf(handle: bigint): string | undefined {
    return this.fates.get(handle) ?? this.entries.get(handle)!.fate;
  }

  meaningOf(claim: Claim): Meaning {
    if (!this.meanings.has(claim))
      this.meanings.set(claim, ruleOf(claim, this.rules).inputs!.meaningOf(claim.terms, this));
    return this.meanings.get(claim)!;
  }

  /** The free leaves that one line brought in, for each line. */
  leavesByLine(): number[][] {
    const { free, gates } = this.circuit;
    return [...groupBy(free, (leaf) => this.entries.get(gates[leaf].handle)!.line).values()];
  }

  /** False where its rule can tell that no inputs show it, or where it would be a symptom whatever the inputs. */
  mayShow(claim: Claim): boolean {
    return this.ageOf(claim) < this.firstSymptomAge(claim) && this.meaningOf(claim).isPossible !== false;
  }

  shows(claim: Claim, values: Values): boolean {
    if (!this.tests.has(claim)) this.tests.set(claim, this.testOf(claim));
    return this.tests.get(claim)!(values);
  }

  /** That any of these is shown, for the solver. */
  condition(claims: Claim[]): string {
    const { circuit } = this;
    const pending = new Set(
      [...circuit.gates.keys()].filter((at) => circuit.gates[at].varies && mayWrap(circuit.gates[at].name)),
    );
    // Each is within the one before, so that the rounds of a loop share what must not have wrapped.
    const openings = claims
      .toSorted((a, b) => this.orderOf(a) - this.orderOf(b))
      .map((claim) => {
        const earlier = [...pending].filter(this.isEarlierFault(claim));
        for (const other of earlier) pending.delete(other);
        const unspoiled = earlier.map((other) => `(not ${spoilsCondition(circuit, other)})`);
        return `(and true ${unspoiled.join(" ")} (or (and ${this.meaningOf(claim).isShown.smt()} ${this.isNoSymptom(claim).smt()}) `;
      });
    return withKeptWraps(circuit, this.isKept, `${openings.join("")}false${"))".repeat(claims.length)}`);
  }

  /** The same, whatever has gone wrong before. */
  looseCondition(claims: Claim[]): string {
    const shown = claims.map((claim) => this.meaningOf(claim).isShown.smt());
    return withKeptWraps(this.circuit, this.isKept, `(or false ${shown.join(" ")})`);
  }

  /** The claim's candidate, with the inputs that show it. */
  candidateOf(claim: OpenClaim, { picture, tests }: Question, shown: Case): Candidate {
    const { candidate } = claim;
    const changed = [...shown.changes].map(([index, value]) => ({
      step: this.entries.get(this.circuit.gates[index].handle)!,
      value,
    }));
    const calls = [...(candidate.grounds.changed ?? []), ...changed.flatMap(({ step }) => step.call ?? [])];
    const changes = changed
      .sort((a, b) => a.step.order - b.step.order)
      .map(({ step, value }): Change => ({
        kind: step.name === "input" ? "input" : "draw",
        ...changedValue(step.handle, value, step.value),
        ...step.broughtBy!,
        ...(step.line && { line: step.line }),
      }));
    return {
      ...candidate,
      message: `${this.meaningOf(claim).describe(shown.values)} ${candidate.message}`,
      assertions: [...(this.meaningOf(claim).assertionsOn?.(shown.values) ?? []), ...candidate.assertions],
      grounds: { ...candidate.grounds, changed: calls },
      witness: { ...candidate.witness!, changes },
      picture: withFindings(this.redraw(picture, shown), [candidate]),
      tests,
    };
  }

  private readonly isKept = (gate: Gate): boolean => this.kept.has(gate);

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
    return Math.max(...claim.handles.map((handle) => this.entries.get(handle)!.order));
  }

  private ageOf(claim: Claim): number {
    return Math.max(...claim.handles.map((handle) => this.entries.get(handle)!.age));
  }

  private testOf(claim: Claim): (values: Values) => boolean {
    const { isShown } = this.meaningOf(claim);
    const isEarlierFault = this.isEarlierFault(claim);
    const isNoSymptom = this.isNoSymptom(claim);
    return (values) =>
      isShown.holds(values) && !this.wrapsOf(values).faults.some(isEarlierFault) && isNoSymptom.holds(values);
  }

  /** That no reported fault occurs in an earlier transaction, nor anywhere one of which the claim's rule is a symptom. */
  private isNoSymptom(claim: Claim): Condition {
    const { symptomOf = [] } = ruleOf(claim, this.rules);
    const causes = this.causes.filter(
      (cause) => symptomOf.some(({ id }) => id === cause.rule) || this.ageOf(cause) < this.ageOf(claim),
    );
    return allOf(causes.map((cause) => negated(this.meaningOf(cause).occurs!)));
  }

  /**
   * A line that has been reported as a cause may have run with no claim, as a credit has none if the test's values did
   * not match it with a loss. No condition then keeps its fault out, so all from that transaction on may be a symptom.
   */
  private firstSymptomAge(claim: Claim): number {
    if (!this.firstSymptoms.has(claim.rule)) {
      const { symptomOf = [] } = ruleOf(claim, this.rules);
      const isUnclaimedCause = ({ age, store }: HistoryStep): boolean =>
        age > 0 &&
        store !== undefined &&
        symptomOf.some(
          ({ id }) => !store.claimedBy.includes(id) && this.reported(findingKey(id, store)).includes(store.title),
        );
      const steps = [...this.entries.values()].filter(isUnclaimedCause);
      this.firstSymptoms.set(
        claim.rule,
        steps.reduce((first, { age }) => Math.min(first, age), Infinity),
      );
    }
    return this.firstSymptoms.get(claim.rule)!;
  }

  /** What happens only after a wrap goes when that is mended. The same operation at another line does not. */
  private isEarlierFault(claim: Claim): (other: number) => boolean {
    const { gates } = this.circuit;
    const order = this.orderOf(claim);
    const { wrappingGate } = this.meaningOf(claim);
    const own = wrappingGate === undefined ? undefined : realHandle(gates[wrappingGate].handle);
    return (other) => {
      const { handle } = gates[other];
      return !this.known.has(other) && this.entries.get(handle)!.order <= order && realHandle(handle) !== own;
    };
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
