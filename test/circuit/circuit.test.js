const { expect } = require("chai");
const fc = require("fast-check");
const { cases } = require("../../dist/circuit/search");
const { shrink } = require("../../dist/circuit/shrink");
const { equals } = require("../../dist/circuit/smt");
const { solve } = require("../../dist/circuit/solver");
const { mayWrap, wrapCondition, wraps } = require("../../dist/circuit/wrapping");
const { FheTypes, maxValueOf, typeName } = require("../../dist/protocol/fhe-types");
const { Sketch } = require("../support/circuits");
const { OP, resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");
const hre = require("hardhat");

const { Bool, Uint8, Uint64, Uint160 } = FheTypes;
const TYPES = Object.values(FheTypes);
const AMPLE = { effort: 50_000_000, milliseconds: 100_000 };
const ONLY = { [Bool]: /^(and|or|xor|not|eq|ne)$/, [Uint160]: /^(eq|ne)$/ };

/** The first case that shows it, shrunk, as values by handle. */
function find(circuit, shows, runs = 2000) {
  for (const { changes, values } of cases(circuit, { runs, seed: 1 })) {
    if (!shows(values)) continue;
    return [...shrink(circuit, changes, shows).changes].map(([index, value]) => [circuit.gates[index].handle, value]);
  }
}

describe("the evaluator, the mock and the solver", () => {
  before(resetWithCallers);

  for (const type of TYPES) {
    it(`agree on every operation of ${typeName(type)}, and on which of them wrap`, async () => {
      const max = maxValueOf(type);
      const value = fc.oneof(fc.bigInt(0n, max), fc.bigInt(0n, 300n < max ? 300n : max));
      const pairs = [[max, 0n], [0n, max], [max, max], ...fc.sample(fc.tuple(value, value), { seed: 7, numRuns: 3 })];
      const names = Object.keys(OP).filter(
        (name) => !/cast|select|trivial/.test(name) && (ONLY[type]?.test(name) ?? true),
      );
      const all = (apply, cast, [x, y, flag]) => [
        ...names.map((name) => apply(name, ...(/not|square/.test(name) ? [x] : [x, y]))),
        apply("select", flag, x, y),
        ...TYPES.map((to) => cast(to, x)),
      ];
      const sketch = new Sketch();
      const inputs = [sketch.input(type, 1), sketch.input(type, 1), sketch.input(Bool, 1)];
      const results = all(sketch.op, sketch.cast, inputs);
      const circuit = sketch.circuit(results);
      const gates = results.map((handle) => circuit.indexOf(handle));

      for (const [a, b] of pairs) {
        const changes = new Map([a, b, a & 1n].map((each, index) => [circuit.indexOf(inputs[index]), each]));
        const values = circuit.evaluate(changes);

        const given = [trivial(type, a), trivial(type, b), trivial(Bool, a & 1n)];
        const calls = all(
          (name, ...operands) => task(name, type, operands),
          (to, operand) => task("cast", to, [operand], [to]),
          given.map(({ handle }) => handle),
        );
        await runCalls([...given, ...calls]);
        const mocked = await Promise.all(calls.map(({ handle }) => hre.cofhe.mocks.getPlaintext(handle)));
        expect(gates.map((index) => values[index])).to.deep.equal(mocked);

        const agree = (indexes) => `(and ${indexes.map((index) => equals(circuit, index, values[index])).join(" ")})`;
        const wrapsAlike = gates
          .filter((index) => mayWrap(circuit.gates[index].name))
          .map((index) => `(= ${wrapCondition(circuit, index)} ${wraps(circuit.gates[index], values)})`);
        const differs = `(not (and ${agree(gates)} ${wrapsAlike.join(" ")}))`;
        expect(await solve(circuit, `(and ${agree([...changes.keys()])} ${differs})`, AMPLE)).to.equal("none");
      }
    });
  }
});

describe("searching a circuit", () => {
  let sketch;
  beforeEach(() => (sketch = new Sketch()));

  it("changes as few inputs as will do, to the smallest value", () => {
    const [held, extra, asked] = [sketch.constant(Uint64, 5000), sketch.input(Uint64, 0), sketch.input(Uint64, 10)];
    const short = sketch.op("lt", sketch.op("add", held, extra), asked);
    const circuit = sketch.circuit([short]);
    expect(find(circuit, (values) => values[circuit.indexOf(short)] === 1n)).to.deep.equal([[asked, 5001n]]);
  });

  it("gets past two comparisons that each take one exact value", () => {
    const [code, pin] = [sketch.input(Uint64, 1), sketch.input(Uint64, 2)];
    const opens = (value, key) => sketch.op("eq", value, sketch.constant(Uint64, key));
    const shifted = sketch.op("add", pin, sketch.constant(Uint64, 1_000_003));
    const both = sketch.op("and", opens(code, 48_271_991), opens(shifted, 77_123_456));
    const circuit = sketch.circuit([both]);
    expect(find(circuit, (values) => values[circuit.indexOf(both)] === 1n)).to.have.deep.members([
      [code, 48_271_991n],
      [pin, 76_123_453n],
    ]);
  });

  it("keeps a pinned value, through other pins too, and leaves unrelated ones out", async () => {
    const [a, b, c, far] = [3, 4, 5, 6].map((value) => sketch.input(Uint8, value));
    const circuit = sketch.circuit([a], [sketch.op("add", b, c), sketch.op("not", far), sketch.op("xor", a, b)]);
    expect(circuit.pinned).to.have.length(2);
    expect(circuit.has(far)).to.equal(false);
    expect(circuit.evaluate(new Map([[circuit.indexOf(a), 9n]]))).to.equal(undefined);
    const values = circuit.evaluate(await solve(circuit, equals(circuit, circuit.indexOf(a), 9n), AMPLE));
    expect([a, b, c].map((handle) => values[circuit.indexOf(handle)])).to.deep.equal([9n, 14n, 251n]);
  });

  it("takes a history that is deeper than the stack", () => {
    let total = sketch.input(Uint64, 0);
    const [first, one] = [total, sketch.constant(Uint64, 1)];
    for (let round = 0; round < 30_000; round++) total = sketch.op("add", total, one);
    const circuit = sketch.circuit([total]);
    expect(circuit.evaluate(new Map([[circuit.indexOf(first), 7n]])).at(-1)).to.equal(30_007n);
  });

  it("has a solver that says when it gives up, by effort or by time, and works on afterwards", async () => {
    const [a, b] = [sketch.input(FheTypes.Uint32, 1), sketch.input(FheTypes.Uint32, 1)];
    const product = sketch.op("mul", sketch.cast(Uint64, a), sketch.cast(Uint64, b));
    const circuit = sketch.circuit([product]);
    const factors = equals(circuit, circuit.indexOf(product), 4_294_967_291n * 4_294_967_279n - 2n ** 40n);
    expect(await solve(circuit, factors, { ...AMPLE, effort: 1000 })).to.equal("unknown");
    expect(await solve(circuit, factors, { ...AMPLE, milliseconds: 1 })).to.equal("unknown");
    expect(await solve(circuit, "false", AMPLE)).to.equal("none");
  });
});
