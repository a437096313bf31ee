import { bitsOf } from "../protocol/fhe-types";
import type { Circuit, Gate } from "./circuit";

// The circuit in SMT-LIB, the solver's language. Each gate is a bit vector, and an ebool has one bit.

const PLAIN: Record<string, string> = {
  add: "bvadd",
  sub: "bvsub",
  mul: "bvmul",
  div: "bvudiv",
  rem: "bvurem",
  and: "bvand",
  or: "bvor",
  xor: "bvxor",
};
const TESTS: Record<string, string> = { eq: "=", ne: "distinct", lt: "bvult", lte: "bvule", gt: "bvugt", gte: "bvuge" };

export function literal(value: bigint, bits: number): string {
  return `(_ bv${value} ${bits})`;
}

/** How a condition names a gate. */
export function termOf({ gates }: Circuit, index: number): string {
  const { varies, value, type } = gates[index];
  return varies ? `g${index}` : literal(value, bitsOf(type));
}

/** The condition that a gate has this value. */
export function equals(circuit: Circuit, index: number, value: bigint): string {
  return `(= ${termOf(circuit, index)} ${literal(value, bitsOf(circuit.gates[index].type))})`;
}

/** Declares every gate, and asserts every pin. */
export function encode(circuit: Circuit): string {
  const declarations = circuit.gates.flatMap((gate, index) => {
    const sort = `(_ BitVec ${bitsOf(gate.type)})`;
    if (gate.isFree) return `(declare-const g${index} ${sort})`;
    return gate.varies ? `(define-fun g${index} () ${sort} ${formulaOf(circuit, gate)})` : [];
  });
  const pins = circuit.pinned.map((index) => `(assert ${equals(circuit, index, circuit.values[index])})`);
  return [...declarations, ...pins].join("\n");
}

function formulaOf(circuit: Circuit, { name, type, operands }: Gate): string {
  const [a, b, c] = operands.map((operand) => termOf(circuit, operand));
  const bits = bitsOf(type);
  const given = bitsOf(circuit.gates[operands[0]].type);
  if (name in PLAIN) return `(${PLAIN[name]} ${a} ${b})`;
  if (name in TESTS) return `(ite (${TESTS[name]} ${a} ${b}) #b1 #b0)`;
  if (name === "min" || name === "max") return `(ite (${name === "min" ? "bvult" : "bvugt"} ${a} ${b}) ${a} ${b})`;
  if (name === "select") return `(ite (= ${a} #b1) ${b} ${c})`;
  if (name === "square") return `(bvmul ${a} ${a})`;
  if (name === "not") return `(bvnot ${a})`;
  if (name === "cast")
    return bits < given ? `((_ extract ${bits - 1} 0) ${a})` : `((_ zero_extend ${bits - given}) ${a})`;

  // The width of every type that shifts is a power of two.
  const amount = `(bvand ${b} ${literal(BigInt(bits - 1), bits)})`;
  const [toward, back] = name === "shl" || name === "rol" ? ["bvshl", "bvlshr"] : ["bvlshr", "bvshl"];
  const shifted = `(${toward} ${a} ${amount})`;
  if (name.startsWith("sh")) return shifted;
  return `(bvor ${shifted} (${back} ${a} (bvsub ${literal(BigInt(bits), bits)} ${amount})))`;
}
