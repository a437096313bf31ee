import type { Circuit, Gate, Values } from "./circuit";
import { equals } from "./smt";
import { mayWrap, wrapCondition, wraps } from "./wrapping";

/** A value stays uniformly random through these, so it goes on hiding what it is joined with. */
const KEEP_A_MASK = /^(add|sub|mul|xor|not|cast)$/;

/**
 * Rules out the cases that need a wrap that did not really happen. One who reads `salary * 12` will not believe in a
 * salary that overflows to the same product. A wrap under a random mask is meant, and so is one that a select drops.
 */
export class NewWraps {
  private readonly barred = new Set<number>();
  /** The gates that have a barred one behind them or are one, in order. */
  private readonly exposed = new Set<number>();
  private readonly watched: number[];

  /** @param asked The gate that a question is about. It counts beside the pins. */
  constructor(
    private readonly circuit: Circuit,
    asked: number,
  ) {
    const masks = new Set<number>();
    for (const [index, gate] of circuit.gates.entries()) {
      const { name, operands, varies, isFree } = gate;
      const isMasked = KEEP_A_MASK.test(name) && operands.some((operand) => masks.has(operand));
      if (isMasked || (name === "random" && isFree)) masks.add(index);
      else if (varies && mayWrap(name) && !wraps(gate, circuit.values)) this.barred.add(index);
      if (this.barred.has(index) || operands.some((operand) => this.exposed.has(operand))) this.exposed.add(index);
    }
    this.watched = [asked, ...circuit.pinned].filter((index) => this.exposed.has(index));
  }

  /** The asked gate and the pins, as far as a new wrap reaches them on these values. */
  spoiledOn(values: Values): number[] {
    const spoiled = new Set<number>();
    for (const index of this.exposed) {
      const gate = this.circuit.gates[index];
      const isNew = this.barred.has(index) && wraps(gate, values);
      if (isNew || usedBy(gate, values).some((operand) => spoiled.has(operand))) spoiled.add(index);
    }
    return this.watched.filter((index) => spoiled.has(index));
  }

  /** That `spoiledOn` gives nothing, for the solver. */
  get condition(): string {
    const { circuit, barred, exposed } = this;
    const term = (index: number): string => (exposed.has(index) ? `spoiled${index}` : "false");
    const bindings = [...exposed].map((index) => {
      const { name, operands } = circuit.gates[index];
      const [first, yes, no] = operands.map(term);
      const inherited =
        name === "select" ? [first, `(ite ${equals(circuit, operands[0], 1n)} ${yes} ${no})`] : operands.map(term);
      const own = barred.has(index) ? wrapCondition(circuit, index) : "false";
      return `(let ((${term(index)} (or ${own} ${inherited.join(" ")}))) `;
    });
    return `${bindings.join("")}(not (or false ${this.watched.map(term).join(" ")}))${")".repeat(bindings.length)}`;
  }

  /** The gates that wrap in no case that counts, whichever arms the selects take. */
  get neverWrapping(): Set<number> {
    const reached = new Set(this.watched);
    for (const index of reached) {
      const { name, operands } = this.circuit.gates[index];
      for (const operand of name === "select" ? operands.slice(0, 1) : operands) reached.add(operand);
    }
    return new Set([...reached].filter((index) => this.barred.has(index)));
  }
}

function usedBy({ name, operands }: Gate, values: Values): number[] {
  return name === "select" ? [operands[0], operands[values[operands[0]] === 0n ? 2 : 1]] : operands;
}
