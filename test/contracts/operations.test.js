const { expect } = require("chai");
const fc = require("fast-check");
const hre = require("hardhat");
const { resetWithCallers, runCalls, task, trivial } = require("../support/task-manager");

const BITS = { 0: 1n, 2: 8n, 3: 16n, 4: 32n, 5: 64n, 6: 128n, 7: 160n, 8: 256n };
const TYPES = Object.keys(BITS).map(Number);

/** What TFHE gives, written with division and remainders so that it shares no trick with the contract. */
function model(bits) {
  const size = 2n ** bits;
  const rol = (a, amount) => ((a * 2n ** amount) % size) + a / 2n ** (bits - amount);
  return {
    add: (a, b) => (a + b) % size,
    sub: (a, b) => (a + size - b) % size,
    mul: (a, b) => (a * b) % size,
    div: (a, b) => (b === 0n ? size - 1n : a / b),
    rem: (a, b) => (b === 0n ? a : a % b),
    shl: (a, b) => (a * 2n ** (b % bits)) % size,
    shr: (a, b) => a / 2n ** (b % bits),
    rol: (a, b) => rol(a, b % bits),
    ror: (a, b) => rol(a, (bits - (b % bits)) % bits),
    and: (a, b) => a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    min: (a, b) => (a < b ? a : b),
    max: (a, b) => (a > b ? a : b),
    lt: (a, b) => BigInt(a < b),
    lte: (a, b) => BigInt(a <= b),
    gt: (a, b) => BigInt(a > b),
    gte: (a, b) => BigInt(a >= b),
    eq: (a, b) => BigInt(a === b),
    ne: (a, b) => BigInt(a !== b),
    not: (a) => size - 1n - a,
    square: (a) => (a * a) % size,
  };
}

const ONLY = { 0: /^(and|or|xor|not|eq|ne)$/, 7: /^(eq|ne)$/ };

/** Runs every operation of the type on a and b, and compares each handle and value. */
async function check(type, a, b) {
  const [x, y, yes, no] = [trivial(type, a), trivial(type, b), trivial(0, 1), trivial(0, 0)];
  const cases = [
    ...[
      [x, a],
      [y, b],
      [yes, 1n],
      [no, 0n],
    ],
    ...Object.entries(model(BITS[type]))
      .filter(([name]) => ONLY[type]?.test(name) ?? true)
      .map(([name, compute]) => [task(name, type, [x.handle, y.handle].slice(0, compute.length)), compute(a, b)]),
    [task("select", type, [yes.handle, x.handle, y.handle]), a],
    [task("select", type, [no.handle, x.handle, y.handle]), b],
    ...TYPES.map((to) => [task("cast", to, [x.handle], [to]), a % 2n ** BITS[to]]),
  ];
  const outcomes = await runCalls(cases.map(([call]) => call));
  for (const [index, [{ handle, args }, expected]] of cases.entries()) {
    const label = `function ${args[1]} on type ${type} with ${a} and ${b}`;
    expect(BigInt(outcomes[index].data), label).to.equal(handle);
    expect(await hre.cofhe.mocks.getPlaintext(handle), label).to.equal(expected);
  }
}

function agreesWithTheModel(types) {
  for (const type of types) {
    const bits = BITS[type];
    const max = 2n ** bits - 1n;
    const fitting = (values) => [...new Set(values.filter((value) => value <= max))];

    it(`type ${type} on edge values`, async () => {
      const amounts = type === 7 ? [0n, max] : [0n, 1n, bits - 1n, bits, bits + 1n, max];
      for (const a of fitting([0n, 1n, 2n ** (bits - 1n), max]))
        for (const b of fitting(amounts)) await check(type, a, b);
    });

    it(`type ${type} on random values`, () => {
      const value = fc.bigInt({ min: 0n, max });
      return fc.assert(
        fc.asyncProperty(value, value, (a, b) => check(type, a, b)),
        { seed: 420105 + type, numRuns: 10 },
      );
    });
  }
}

describe("operations against a BigInt model", () => {
  before(resetWithCallers);
  agreesWithTheModel(TYPES);

  describe("under the full rules", () => {
    // With more than one zone, no call passes as a usual one.
    before(async () => (await hre.cofhe.mocks.getMockTaskManager()).setSecurityZones(0, 1));
    agreesWithTheModel([2, 3, 4, 5, 6]);
  });
});
