import { maxValueOf } from "../protocol/fhe-types";
import type { Range } from "./bounds";
import type { Circuit, Gate } from "./circuit";
import { ceilingsOf, isCoveredSub, isPartOfFirst } from "./ordering";
import { wrapsWithin } from "./wrapping";

/** A sum of gates, each with a factor. `ONE` stands for the number 1. */
type Sum = Map<number, bigint>;

const ONE = -1;

/**
 * Shows that a balance cannot wrap because what it gains others have lost: with theirs, it adds up to a supply that
 * fits. The solver works on bits, and gives up on that after a few payments.
 */
export class Ledger {
  private readonly sums = new Map<number, Sum>();
  /** For each gate, the latest turn among the steps in its sum that are only taken not to wrap. */
  private readonly turns: number[] = [];
  private readonly linear = new Set<number>();

  /**
   * @param turnOf Set for a gate whose wrap would be a fault of its own: when it was computed. Gates that come later
   * are asked about only for inputs on which it does not wrap.
   */
  constructor(
    private readonly circuit: Circuit,
    private readonly ranges: Range[],
    turnOf: (gate: number) => number | undefined,
  ) {
    const { gates } = circuit;
    for (const [index, gate] of gates.entries()) {
      const isExact = (): boolean => gate.name === "not" || isCoveredSub(gates, gate) || !wrapsWithin(gate, ranges);
      const turn = gate.varies && /^(add|sub|not)$/.test(gate.name) ? (isExact() ? -1 : turnOf(index)) : undefined;
      if (turn !== undefined) this.linear.add(index);
      this.turns.push(turn === undefined ? -1 : Math.max(turn, ...gate.operands.map((operand) => this.turns[operand])));
    }
  }

  /** False if no inputs make it wrap at its turn, and true if that is not shown. */
  mayWrap(index: number, turn: number): boolean {
    const { gates } = this.circuit;
    const gate = gates[index];
    const [a, b] = gate.operands;
    if (gate.name !== "add" && gate.name !== "sub") return true;
    if (isCoveredSub(gates, gate)) return false;
    const isKnown = (other: number): boolean => other !== index && this.turns[other] < turn;
    if (!isKnown(a) || !isKnown(b)) return true;

    const top = new Map([[ONE, maxValueOf(gate.type)]]);
    const isTotal = (at: number): boolean =>
      this.isBalance(at) && gates[at].type === gate.type && isKnown(at) && this.nextOf(at, isKnown) === undefined;
    // An amount is at most the balance or the room that it was checked against.
    return ![b, ...this.ceilingsOf(b).filter(isKnown)].some((amount) => {
      const sum = new Map(gate.name === "add" ? this.sumOf(a) : []);
      addTo(sum, this.sumOf(amount));
      const fits = (): boolean => (gate.name === "sub" ? this.isAtMost(sum, this.sumOf(a)) : this.isAtMost(sum, top));
      if (fits()) return true;
      this.addPayers(sum, [a, amount], isKnown);
      if (fits() || gate.name === "sub") return fits();
      const sums = [sum, this.withWholes(sum, isKnown)];
      return [...this.linear].some(
        (total) => isTotal(total) && sums.some((each) => this.isAtMost(each, this.sumOf(total))),
      );
    });
  }

  /**
   * Adds what is left of each balance that has paid an amount in the sum. None is below zero, so the sum only grows.
   * @param counted The balances that are in it, or that it is to be compared with.
   */
  private addPayers(sum: Sum, counted: number[], isKnown: (gate: number) => boolean): void {
    const { circuit } = this;
    const { gates } = circuit;
    const seen = new Set(counted);
    // A map's loop comes to the entries that are added on the way.
    for (const [amount, factor] of sum) {
      for (const debit of factor > 0n && amount !== ONE ? circuit.usersOf(amount) : []) {
        const { name, operands } = gates[debit];
        const isDebit = name === "sub" && operands[1] === amount && gates[operands[0]].varies;
        let balance = isDebit && this.isBalance(debit) && isKnown(debit) ? debit : undefined;
        while (balance !== undefined && !seen.has(balance)) {
          seen.add(balance);
          const next = this.nextOf(balance, isKnown);
          if (next === undefined) addTo(sum, this.sumOf(balance));
          balance = next;
        }
      }
    }
  }

  /** What a balance became when it was next added to or taken from. */
  private nextOf(balance: number, isKnown: (gate: number) => boolean): number | undefined {
    const { circuit } = this;
    return circuit
      .usersOf(balance)
      .findLast((user) => this.isBalance(user) && circuit.gates[user].operands[0] === balance && isKnown(user));
  }

  private isBalance(index: number): boolean {
    return this.linear.has(index) && this.circuit.gates[index].name !== "not";
  }

  /** With each fee's whole amount in its place. */
  private withWholes(sum: Sum, isKnown: (gate: number) => boolean): Sum {
    const { gates } = this.circuit;
    const larger: Sum = new Map();
    for (const [at, factor] of sum) {
      const isPart = at !== ONE && factor > 0n && isPartOfFirst(gates, at) && isKnown(gates[at].operands[0]);
      addTo(larger, isPart ? this.sumOf(gates[at].operands[0]) : [[at, 1n]], factor);
    }
    return larger;
  }

  private isAtMost(low: Sum, high: Sum): boolean {
    const excess = new Map(low);
    addTo(excess, high, -1n);
    let most = 0n;
    for (const [at, factor] of excess)
      most += at === ONE ? factor : factor * this.ranges[at][factor > 0n ? "max" : "min"];
    return most <= 0n;
  }

  private ceilingsOf(index: number): number[] {
    const { gates } = this.circuit;
    const { name, operands, varies } = gates[index];
    return !varies ? [] : name === "select" ? ceilingsOf(gates, index) : name === "min" ? operands : [];
  }

  /** Puts its operands in each gate's place, the latest first. */
  private sumOf(root: number): Sum {
    if (this.sums.has(root)) return this.sums.get(root)!;
    const { gates } = this.circuit;
    const reached = new Set([root]);
    for (const index of reached)
      if (this.linear.has(index)) for (const operand of gates[index].operands) reached.add(operand);
    const sum: Sum = new Map([[root, 1n]]);
    for (const index of [...reached].sort((a, b) => b - a)) {
      if (gates[index].varies && !this.linear.has(index)) continue;
      addTo(sum, partsOf(gates[index]), sum.get(index));
      sum.delete(index);
    }
    return this.sums.set(root, sum).get(root)!;
  }
}

function partsOf({ name, type, operands: [a, b], varies, value }: Gate): Sum {
  if (!varies) return new Map([[ONE, value]]);
  if (name === "not") return new Map([[ONE, maxValueOf(type)]]).set(a, -1n);
  const sign = name === "add" ? 1n : -1n;
  return a === b ? new Map([[a, 1n + sign]]) : new Map([[a, 1n]]).set(b, sign);
}

function addTo(sum: Sum, other: Iterable<[number, bigint]>, times = 1n): void {
  for (const [at, factor] of other) sum.set(at, (sum.get(at) ?? 0n) + times * factor);
}
