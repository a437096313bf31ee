import type { Circuit, Gate } from "../../circuit/circuit";
import { COMPARISONS } from "../../circuit/operations";
import { equals, termOf } from "../../circuit/smt";
import { wrapCondition } from "../../circuit/wrapping";
import { isNarrowedDraw } from "../rules/spoiling";

// The rule of rules/spoiling.ts for the solver, less its rarer cases. The evaluator confirms whatever comes of it.

function wraps(circuit: Circuit, index: number): string {
  return isNarrowedDraw(circuit.gates, circuit.gates[index]) ? "false" : wrapCondition(circuit, index);
}

/** That a fault in an operand carries over to the gate that uses it. */
function carries(circuit: Circuit, user: number, position: number): string {
  const { name, operands } = circuit.gates[user];
  const other = operands[1 - position];
  if (COMPARISONS.has(name)) return "false";
  if (name === "select") return position === 0 ? "false" : equals(circuit, operands[0], position === 1 ? 1n : 0n);
  if (name === "min" || name === "max") return `(distinct ${termOf(circuit, user)} ${termOf(circuit, other)})`;
  if (name === "mul" || name === "and") return `(not ${equals(circuit, other, 0n)})`;
  // A second wrap may undo the first.
  return name === "add" || name === "sub" ? `(not ${wraps(circuit, user)})` : "true";
}

/** Makes a condition from a function that says of any gate: it wraps, and that spoils a kept value. */
export function withKeptWraps(
  circuit: Circuit,
  isKept: (gate: Gate) => boolean,
  condition: (spoils: (index: number) => string) => string,
): string {
  const { gates } = circuit;
  const ways = gates.map((gate) => [String(isKept(gate))]);
  const bindings: string[] = [];
  for (let index = gates.length - 1; index >= 0; index--) {
    if (!gates[index].varies) continue;
    bindings.push(`(let ((kept${index} (or false ${ways[index].join(" ")})))`);
    for (const [position, operand] of gates[index].operands.entries())
      ways[operand].push(`(and kept${index} ${carries(circuit, index, position)})`);
  }
  const body = condition((index) => `(and kept${index} ${wraps(circuit, index)})`);
  return `${bindings.join("\n")}\n${body}${")".repeat(bindings.length)}`;
}
