const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { boundsOf } = require("../../dist/circuit/bounds");
const { Draws } = require("../../dist/circuit/draws");
const { fewestDeciding } = require("../../dist/circuit/fewest");
const { otherCases, rangeOf } = require("../../dist/circuit/inference");
const { GaveUp, Inquiry } = require("../../dist/circuit/inquiry");
const { NewWraps } = require("../../dist/circuit/new-wraps");
const { COMPARISONS } = require("../../dist/circuit/operations");
const { circuitGiven } = require("../../dist/circuit/settled");
const { FheTypes } = require("../../dist/protocol/fhe-types");
const { typeOf } = require("../../dist/protocol/handle");
const { Sketch } = require("../support/circuits");
const { failureOf } = require("../support/output");
const { resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");

const { Bool, Uint8, Uint16, Uint32, Uint64, Uint160 } = FheTypes;
const ARITHMETIC = "add sub mul div rem min max and or xor shl shr rol ror".split(" ");
/** For a longer run: CIRCUITS=1000 npx mocha --timeout 0 test/circuit/inference.test.js */
const CIRCUITS = Number(process.env.CIRCUITS ?? 40);

const ample = () => new Inquiry({ effort: 50_000_000, milliseconds: 100_000 });
const noSolver = () => new Inquiry({ effort: 0, milliseconds: 0 });

/** Two bytes, or a byte and a flag, under a few operations. Some results are known, and one is asked about. */
function randomQuestion(seed) {
  const [draws, sketch] = [new Draws(seed), new Sketch()];
  const byte = () => draws.bits(1 + draws.below(8));
  const inputs = [sketch.input(Uint8, byte()), draws.below(4) ? sketch.input(Uint8, byte()) : sketch.input(Bool, 1)];
  const numbers = [inputs[0], sketch.cast(Uint8, inputs[1])];
  const results = [];
  const number = () => (draws.below(4) ? draws.pick(numbers) : sketch.constant(Uint8, byte()));
  const compare = (a, b) => (results.push(sketch.op(draws.pick([...COMPARISONS]), a, b)), results.at(-1));
  const wide = (value) => sketch.cast(Uint16, value);
  const shapes = [
    (a, b) => sketch.op(draws.pick(ARITHMETIC), a, b),
    (a, b) => sketch.op(draws.pick(["add", "sub", "min", "max", "div", "rem"]), a, b),
    (a, b) => sketch.op("select", compare(a, b), ...draws.pick([[a, b], [b, a], [number(), b]])), // prettier-ignore
    (a, b) => sketch.op("select", compare(a, b), sketch.constant(Uint8, byte()), numbers.at(-1)),
    (a, b) => (results.push(sketch.op("add", wide(a), wide(b))), sketch.cast(Uint8, results.at(-1))),
  ];
  for (let count = 2 + draws.below(4); count > 0; count--) {
    numbers.push(draws.pick(shapes)(draws.pick(numbers), number()));
    results.push(numbers.at(-1));
  }
  const target = draws.pick([...inputs, ...results]);
  const known = results.filter((handle) => handle !== target && draws.below(2) === 0);
  return { sketch, inputs, target, known, stepOf: (handle) => sketch.steps.get(handle) };
}

const TRUE_RESULTS = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b, cast: (a) => a };

function hasWrapped({ name, operands }, result, values) {
  const [a, b] = operands.map((operand) => values[operand]);
  return name in TRUE_RESULTS ? TRUE_RESULTS[name](a, b) !== result : /^(div|rem)$/.test(name) && b === 0n;
}

/**
 * For every pair of inputs that gives the target without a new wrap: its value, and a bit for each known result that
 * comes out otherwise, or only by a new wrap.
 */
function bruteForce({ sketch, inputs, target, known }) {
  const circuit = sketch.circuit([...inputs, target, ...known]);
  const { gates, values: real } = circuit;
  const [a, b, asked, ...read] = [...inputs, target, ...known].map((handle) => circuit.indexOf(handle));
  const reallyWrapped = gates.map((gate, at) => hasWrapped(gate, real[at], real));
  const worlds = [];
  for (let x = 0n; x < 256n; x++) {
    for (let y = 0n; y < (gates[b].type === Bool ? 2n : 256n); y++) {
      const values = circuit.evaluate(new Map().set(a, x).set(b, y));
      const needsWrap = [];
      for (const gate of gates) {
        const [at, [first, yes, no]] = [needsWrap.length, gate.operands];
        const inherits = needsWrap[first] || needsWrap[gate.name === "select" && values[first] === 0n ? no : yes];
        needsWrap.push(inherits || (!reallyWrapped[at] && hasWrapped(gate, values[at], values)));
      }
      const broken = read.reduce((bits, at, bit) => bits | ((values[at] !== real[at] || needsWrap[at]) << bit), 0);
      if (!needsWrap[asked]) worlds.push({ value: Number(values[asked]), broken });
    }
  }
  return worlds;
}

/** Does a question's operations on the chain, with one account's inputs, and grants what is known to another. */
async function inferableOnChain({ sketch, target, known }, [sender, reader]) {
  const [handles, calls] = [new Map(), []];
  for (const { name, handle, value, operands } of sketch.steps.values()) {
    const [type, given] = [typeOf(handle), operands.map((operand) => handles.get(operand))];
    if (name === "input") {
      const input = await sender.encrypt(type === Bool ? Encryptable.bool(value === 1n) : Encryptable.uint8(value));
      calls.push({ fn: "verifyInput", args: [input, sender.address], handle: BigInt(input.ctHash) });
    } else if (name === "trivialEncrypt") calls.push(trivial(type, value));
    else calls.push(name === "cast" ? task(name, type, given, [type]) : task(name, typeOf(given.at(-1)), given));
    handles.set(handle, calls.at(-1).handle);
  }
  const grants = known.map((handle) => ({ fn: "allow", args: [handles.get(handle), reader.address] }));
  expect((await runCalls([...calls, ...grants])).filter(({ ok }) => !ok)).to.deep.equal([]);
  return hre.cofhe.mocks.inferable(handles.get(target), reader);
}

describe("what known values say of another", () => {
  it("equals brute force on random circuits: inferable, the secrecy, and the fewest readings", async () => {
    await resetWithCallers();
    const clients = await Promise.all(
      (await hre.ethers.getSigners()).slice(1, 3).map((each) => hre.cofhe.client(each)),
    );
    const seen = { leaks: 0, narrowed: 0 };
    for (let seed = 1; seed <= CIRCUITS; seed++) {
      const question = randomQuestion(seed);
      const { target, known, stepOf } = question;
      const worlds = bruteForce(question);
      const fitting = [...new Set(worlds.filter(({ broken }) => broken === 0).map(({ value }) => value))];
      const [min, max] = [BigInt(Math.min(...fitting)), BigInt(Math.max(...fitting))];

      const circuit = circuitGiven([target], stepOf, new Set(known));
      const gate = circuit.indexOf(target);
      expect(await inferableOnChain(question, clients), `seed ${seed}`).to.deep.equal({ min, max });
      expect((await otherCases(circuit, gate, ample())).length > 0, `seed ${seed}`).to.equal(min < max);
      seen.narrowed += min < max && max > 1n && max - min < 255n;
      if (min < max) continue;

      seen.leaks++;
      const rivals = [...new Set(worlds.filter(({ value }) => value !== fitting[0]).map(({ broken }) => broken))];
      const deciding = Array.from({ length: 2 ** known.length }, (_, bits) => bits)
        .filter((bits) => rivals.every((broken) => broken & bits))
        .map((bits) => known.filter((_, bit) => (bits >> bit) & 1));
      const fewest = await fewestDeciding(target, stepOf, { candidates: known, given: [] }, ample());
      expect(deciding, `seed ${seed}`).to.deep.include(fewest);
      expect(fewest, `seed ${seed}`).to.have.length(Math.min(...deciding.map(({ length }) => length)));
    }
    expect(Math.min(seen.leaks, seen.narrowed)).to.be.at.least(5);
  });

  it("has bounds that hold the real value, on many more", () => {
    for (let seed = 1; seed <= 1500; seed++) {
      const { target, known, stepOf } = randomQuestion(seed);
      const circuit = circuitGiven([target], stepOf, new Set(known));
      const outside = boundsOf(circuit, new NewWraps(circuit, circuit.indexOf(target)).neverWrapping).filter(
        ({ min, max }, at) => circuit.values[at] < min || circuit.values[at] > max,
      );
      expect(outside, `seed ${seed}`).to.deep.equal([]);
    }
  });

  it("needs no solver for one bid in 500", async () => {
    const sketch = new Sketch();
    const bids = Array.from({ length: 500 }, (_, index) => sketch.input(Uint64, (index * 7919) % 1009));
    const highest = bids.reduce((top, bid) => sketch.op("select", sketch.op("gt", bid, top), bid, top));
    const circuit = sketch.circuit([bids[3]], [highest]);
    const { value } = sketch.steps.get(highest);
    expect(await rangeOf(circuit, circuit.indexOf(bids[3]), noSolver())).to.deep.equal({ min: 0n, max: value });
  });

  it("needs none where the winner is known too, or for one term in a sum of 500", async () => {
    const sketch = new Sketch();
    const bids = Array.from({ length: 500 }, (_, index) => sketch.input(Uint32, index === 300 ? 2000 : index));
    let [highest, winner, sum] = [Uint32, Uint160, Uint64].map((type) => sketch.constant(type, 0));
    for (const [index, bid] of bids.entries()) {
      const leads = sketch.op("gt", bid, highest);
      highest = sketch.op("select", leads, bid, highest);
      winner = sketch.op("select", leads, sketch.constant(Uint160, 1 + ((index * 7919) % 1009)), winner);
      sum = sketch.op("add", sum, sketch.cast(Uint64, bid));
    }
    const rangeOfBid = (index, known) => {
      const circuit = sketch.circuit([bids[index]], known);
      return rangeOf(circuit, circuit.indexOf(bids[index]), noSolver());
    };
    // Of two equal bids, the earlier wins.
    expect(await rangeOfBid(3, [highest, winner])).to.deep.equal({ min: 0n, max: 1999n });
    expect(await rangeOfBid(300, [highest, winner])).to.deep.equal({ min: 2000n, max: 2000n });
    expect(await rangeOfBid(400, [highest, winner])).to.deep.equal({ min: 0n, max: 2000n });
    expect(await rangeOfBid(3, [sum])).to.deep.equal({ min: 0n, max: sketch.steps.get(sum).value });
  });

  it("needs none for a sum of 500 that could wrap, and takes it not to have", async () => {
    const sketch = new Sketch();
    const terms = Array.from({ length: 500 }, (_, index) => sketch.input(Uint32, index));
    const circuit = sketch.circuit([terms[3]], [terms.reduce((sum, term) => sketch.op("add", sum, term))]);
    expect(await rangeOf(circuit, circuit.indexOf(terms[3]), noSolver())).to.deep.equal({ min: 0n, max: 124_750n });
  });

  it("gives no answer where the solver has none, and then names every reading", async () => {
    const sketch = new Sketch();
    const [a, b] = [sketch.input(Uint32, 4_294_967_279n), sketch.input(Uint32, 4_294_967_291n)];
    const known = [sketch.op("mul", sketch.cast(Uint64, a), sketch.cast(Uint64, b)), sketch.op("lt", a, b)];
    const circuit = sketch.circuit([a], known);
    const little = () => new Inquiry({ effort: 1000, milliseconds: 100_000 });
    for (const method of [rangeOf, otherCases])
      expect(await failureOf(method(circuit, circuit.indexOf(a), little()))).to.be.instanceOf(GaveUp);
    const stepOf = (handle) => sketch.steps.get(handle);
    expect(await fewestDeciding(a, stepOf, { candidates: known, given: [] }, little())).to.deep.equal(known);
  });
});
