const { Circuit } = require("../../dist/circuit/circuit");
const { COMPARISONS, computationOf } = require("../../dist/circuit/operations");
const { typeOf, withMetadata } = require("../../dist/protocol/handle");

/** Builds circuits by hand, with no chain. Each method gives a handle. */
class Sketch {
  steps = new Map();

  input = (type, value) => this.#add({ name: "input", isFree: true, value: BigInt(value), operands: [] }, type);
  constant = (type, value) => this.#add({ name: "trivialEncrypt", value: BigInt(value), operands: [] }, type);
  cast = (type, operand) => this.#compute("cast", type, [operand]);
  op = (name, ...operands) => this.#compute(name, COMPARISONS.has(name) ? 0 : typeOf(operands.at(-1)), operands);
  circuit = (roots, pins) => new Circuit(roots, (handle) => this.steps.get(handle), pins);

  #compute(name, type, operands) {
    const value = computationOf(name, type)(...operands.map((operand) => this.steps.get(operand).value));
    return this.#add({ name, operands, value }, type);
  }

  #add(step, type) {
    const handle = withMetadata(BigInt(this.steps.size + 1) << 16n, type, 0);
    this.steps.set(handle, { ...step, handle });
    return handle;
  }
}

module.exports = { Sketch };
