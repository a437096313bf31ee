import { maxValueOf } from "../protocol/fhe-types";
import type { Range } from "./bounds";
import type { Circuit } from "./circuit";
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
    const totals = (): number[] =>
      [...gates.keys()].filter(
        (at) => this.linear.has(at) && gates[at].name !== "not" && gates[at].type === gate.type && isKnown(at),
      );
    // An amount is at most the balance or the room that it was checked against.
    return ![b, ...this.ceilingsOf(b).filter(isKnown)].some((amount) => {
      const sum = new Map(gate.name === "add" ? this.sumOf(a) : []);
      addTo(sum, this.sumOf(amount));
      const fits = (): boolean => (gate.name === "sub" ? this.isAtMost(sum, this.sumOf(a)) : this.isAtMost(sum, top));
      if (fits()) return true;
      this.addPayers(sum, gate.name === "add" ? [a, amount] : [amount], a, isKnown);
      const sums = [sum, this.withWholes(sum, isKnown)];
      return (
        fits() ||
        (gate.name === "add" && totals().some((total) => sums.some((each) => this.isAtMost(each, this.sumOf(total)))))
      );
    });
  }

  /**
   * Adds what is left of each balance that has paid an amount in the sum. None is below zero, so the sum only grows.
   * @param counted The balances that are in it.
   * @param total One that is not to be added, as it may be the supply.
   */
  private addPayers(sum: Sum, counted: number[], total: number, isKnown: (gate: number) => boolean): void {
    const { circuit } = this;
    const added = new Set([...counted, total]);
    const visited = new Set<number>();
    const isBalance = (user: number, earlier: number): boolean =>
      this.linear.has(user) &&
      circuit.gates[user].name !== "not" &&
      circuit.gates[user].operands[0] === earlier &&
      isKnown(user);
    // A map's loop comes to the entries that are added on the way.
    for (const [amount, factor] of sum) {
      for (const debit of factor > 0n && amount !== ONE ? circuit.usersOf(amount) : []) {
        const { name, operands } = circuit.gates[debit];
        if (name !== "sub" || operands[1] !== amount || !circuit.gates[operands[0]].varies) continue;
        let last: number | undefined;
        let next = isBalance(debit, operands[0]) ? debit : undefined;
        for (
          ;
          next !== undefined && !visited.has(next) && !added.has(next);
          next = circuit.usersOf(last).findLast((user) => isBalance(user, last!))
        )
          visited.add((last = next));
        if (last !== undefined && next === undefined) addTo(sum, this.sumOf(last));
      }
    }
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
      const {
        name,
        type,
        operands: [a, b],
        varies,
        value,
      } = gates[index];
      if (varies && !this.linear.has(index)) continue;
      const parts: Array<[number, bigint]> = !varies
        ? [[ONE, value]]
        : name === "not"
          ? [
              [ONE, maxValueOf(type)],
              [a, -1n],
            ]
          : [
              [a, 1n],
              [b, name === "add" ? 1n : -1n],
            ];
      addTo(sum, parts, sum.get(index));
      sum.delete(index);
    }
    return this.sums.set(root, sum).get(root)!;
  }
}

function addTo(sum: Sum, other: Iterable<[number, bigint]>, times = 1n): void {
  for (const [at, factor] of other) sum.set(at, (sum.get(at) ?? 0n) + times * factor);
}
