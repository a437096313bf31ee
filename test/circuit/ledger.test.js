const { expect } = require("chai");
const { boundsOf } = require("../../dist/circuit/bounds");
const { Draws } = require("../../dist/circuit/draws");
const { Ledger } = require("../../dist/circuit/ledger");
const { wraps } = require("../../dist/circuit/wrapping");
const { FheTypes } = require("../../dist/protocol/fhe-types");
const { Sketch } = require("../support/circuits");

const { Uint8 } = FheTypes;

/** A token's history of mints, payments and burns. A careless step leaves out one of its checks or its entries. */
function historyOf(draws, isCareless) {
  const sketch = new Sketch();
  const { op } = sketch;
  const zero = sketch.constant(Uint8, 0);
  const slips = () => isCareless && draws.below(6) === 0;
  const within = (limit) => {
    const amount = sketch.input(Uint8, 0);
    if (slips()) return amount;
    return draws.below(2) === 0 ? op("min", amount, limit) : op("select", op("lte", amount, limit), amount, zero);
  };
  const held = [zero, zero, zero];
  let supply = zero;
  let fees = zero;
  for (let step = 0; step < 8; step++) {
    const kind = step === 0 ? "mint" : draws.pick(["mint", "pay", "pay", "pay", "burn"]);
    const from = draws.below(3);
    const to = draws.below(3);
    const room = () => (draws.below(2) === 0 ? op("not", supply) : op("sub", sketch.constant(Uint8, 255), supply));
    const moved = within(kind === "mint" ? room() : held[from]);
    if (kind !== "pay" && !slips()) supply = op(kind === "mint" ? "add" : "sub", supply, moved);
    if (kind === "mint" && isCareless)
      fees = op("add", fees, op(draws.pick(["shr", "div"]), moved, sketch.constant(Uint8, draws.below(3))));
    if (kind !== "mint" && !slips()) held[from] = op("sub", held[from], moved);
    if (kind !== "burn") held[to] = op("add", held[to], moved);
  }
  const circuit = sketch.circuit([...sketch.steps.keys()]);
  const ledger = new Ledger(circuit, boundsOf(circuit), (gate) => gate);
  const sums = [...circuit.gates.keys()].filter(
    (at) => circuit.gates[at].varies && /^(add|sub)$/.test(circuit.gates[at].name),
  );
  return { circuit, sums, isOpen: (at) => ledger.mayWrap(at, at) };
}

describe("a ledger", () => {
  it("rules out nearly every wrap of a sound token", () => {
    const open = Array.from({ length: 200 }, (_, seed) => historyOf(new Draws(seed), false)).flatMap(
      ({ sums, isOpen }) => sums.map(isOpen),
    );
    expect(open.filter(Boolean).length / open.length).to.be.below(0.05);
  });

  it("never rules out the first wrap of any inputs, and its bounds hold them all", () => {
    let firstWraps = 0;
    for (let seed = 0; seed < 200; seed++) {
      const draws = new Draws(seed);
      const { circuit, sums, isOpen } = historyOf(draws, true);
      const bounds = boundsOf(circuit);
      for (let run = 0; run < 30; run++) {
        const changes = new Map(circuit.free.map((at) => [at, draws.pick([0n, 1n, 100n, 128n, 255n, draws.bits(8)])]));
        const values = circuit.compute(changes);
        const outside = bounds.findIndex(({ min, max }, at) => values[at] < min || values[at] > max);
        expect(outside, `seed ${seed}`).to.equal(-1);
        const first = sums.find((at) => wraps(circuit.gates[at], values));
        if (first === undefined) continue;
        firstWraps++;
        expect(isOpen(first), `seed ${seed}`).to.equal(true);
      }
    }
    expect(firstWraps).to.be.above(300);
  });
});
