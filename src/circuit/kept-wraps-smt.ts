import { FheTypes } from "../protocol/fhe-types";
import type { Circuit, Gate } from "./circuit";
import { isNarrowedDraw } from "./kept-wraps";
import { noticesWrap } from "./noticing";
import { COMPARISONS, computationOf } from "./operations";
import { equals, termOf } from "./smt";
import { wrapCondition } from "./wrapping";

// The rule of kept-wraps.ts for the solver, less its rarer cases. The evaluator confirms whatever comes of it.

function wraps(circuit: Circuit, index: number): string {
  return isNarrowedDraw(circuit.gates, circuit.gates[index]) ? "false" : wrapCondition(circuit, index);
}

/** That a fault in an operand carries over to the gate that uses it. */
function carries(circuit: Circuit, user: number, position: number): string {
  const { name, type, operands } = circuit.gates[user];
  const other = operands[1 - position];
  if (COMPARISONS.has(name)) return "false";
  if (name === "select" && position > 0) return equals(circuit, operands[0], position === 1 ? 1n : 0n);
  if (name === "select") return `(distinct ${termOf(circuit, operands[1])} ${termOf(circuit, operands[2])})`;
  if (name === "or" && type === FheTypes.Bool) return equals(circuit, other, 0n);
  if (name === "min" || name === "max") return `(distinct ${termOf(circuit, user)} ${termOf(circuit, other)})`;
  if (name === "mul" || name === "and") return `(not ${equals(circuit, other, 0n)})`;
  // A second wrap may undo the first.
  return name === "add" || name === "sub" ? `(not ${wraps(circuit, user)})` : "true";
}

/** For each comparison of a gate: that the gate's wrap has turned it, and that its outcome is kept. */
function turns(circuit: Circuit, index: number): string[] {
  const { gates } = circuit;
  if (/^(div|rem)$/.test(gates[index].name)) return [];
  const beyond = gates[index].name === "sub" ? -1n : 1n;
  return circuit.usersOf(index).flatMap((user) => {
    const { name, type, operands } = gates[user];
    if (!COMPARISONS.has(name)) return [];
    const [a, b] = operands.map((operand) => (operand === index ? beyond : 0n));
    const wrong = 1n - computationOf(name, type)(a, b, 0n);
    return noticesWrap(circuit, user, index, index, wrong) ? [] : `(and kept${user} ${equals(circuit, user, wrong)})`;
  });
}

/** That a gate wraps, and that this spoils a kept value. It holds only within `withKeptWraps`. */
export function spoilsCondition(circuit: Circuit, index: number): string {
  if (!circuit.gates[index].varies) return "false";
  return `(and (or kept${index} ${turns(circuit, index).join(" ")}) ${wraps(circuit, index)})`;
}

/** Puts a condition where it can say of any gate that a fault in it would reach a kept value. */
export function withKeptWraps(circuit: Circuit, isKept: (gate: Gate) => boolean, body: string): string {
  const { gates } = circuit;
  const ways = gates.map((gate) => [String(isKept(gate))]);
  const bindings: string[] = [];
  for (let index = gates.length - 1; index >= 0; index--) {
    if (!gates[index].varies) continue;
    bindings.push(`(let ((kept${index} (or false ${ways[index].join(" ")})))`);
    for (const [position, operand] of gates[index].operands.entries())
      ways[operand].push(`(and kept${index} ${carries(circuit, index, position)})`);
  }
  return `${bindings.join("\n")}\n${body}${")".repeat(bindings.length)}`;
}
