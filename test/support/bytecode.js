// EVM code written as expressions, in hex without 0x.
const fc = require("fast-check");

const [A, B, C, EMPTY] = ["a1", "b2", "c3", "d4"].map((byte) => `0x${byte.repeat(20)}`);
const word = (value) => BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, "0");

/** An instruction after its arguments, the first of which ends on top. An argument is a number or more code. */
const op = (code, ...args) =>
  args.reduceRight((text, arg) => text + (typeof arg === "string" ? arg : `7f${word(arg)}`), "") +
  code.toString(16).padStart(2, "0");
const mstore = (offset, value) => op(0x52, offset, value);
const mload = (offset) => op(0x51, offset);
const call = (kind, to, ...rest) => op(kind, 200_000, BigInt(to), ...rest);

const SCRATCH = 256;
const inMemory = (hex) =>
  hex
    .match(/.{1,64}/g)
    .reduce((text, part, index) => text + mstore(SCRATCH + 32 * index, BigInt(`0x${part.padEnd(64, "0")}`)), "");
const returning = (hex) => inMemory(hex) + op(0xf3, SCRATCH, hex.length / 2);
const create = (hex, value = 0, ...salt) =>
  inMemory(hex) + op(salt.length === 0 ? 0xf0 : 0xf5, value, SCRATCH, hex.length / 2, ...salt);

/** Random code that may call `callees`. It mixes all that it learns into one word, which it stores or gives back. */
function program(callees, isOutermost = false) {
  const [small, size] = [fc.nat(3), fc.constantFrom(0, 1, 32, 33, 200, 5000)];
  const account = fc.constantFrom(...[A, B, C, EMPTY, 1, 2, 3, 4, 6, 0x11, 0x100].map(BigInt));
  const target = fc.constantFrom(...[...callees, ...callees, ...callees, EMPTY, 1, 2, 3, 4, 6, 0x100].map(BigInt));
  const of = (code, ...args) => fc.tuple(...args).map((values) => op(code, ...values));
  const gas = fc.constantFrom(0, 2300, 2301, 25_000, 100_000, -1);
  const selfDestruct = fc.oneof(of(0xff, account), fc.constant(op(0xff, op(0x30))));
  const creation = fc.oneof(
    fc.constantFrom("00", "fe", op(0xfd, 0, 1), returning("ef"), returning("5f5fff"), op(0x55, 1, 1) + returning("00")),
    selfDestruct.map((end) => op(0x55, 0, 1) + end),
  );
  const learn = fc.oneof(
    fc.constantFrom(...[0x5a, 0x47, 0x3d, 0x59, 0x33, 0x34].map((code) => op(code))),
    ...[0x54, 0x5c].map((code) => of(code, small)),
    ...[0x31, 0x3b, 0x3f].map((code) => of(code, account)),
    of(0x0a, small, fc.constantFrom(0, 255, 256, -1)),
    of(0x20, size, size),
    ...[0xf1, 0xf1, 0xf1, 0xf2].map((code) =>
      of(code, gas, target, fc.constantFrom(0, 0, 1, 99), small, size, fc.constant(32), size),
    ),
    ...[0xf4, 0xfa].map((code) => of(code, gas, target, small, size, fc.constant(32), size)),
    fc
      .tuple(creation, fc.constantFrom(0, 1, 99), fc.array(fc.nat(1), { maxLength: 1 }))
      .map(([code, value, salt]) => create(code, value, ...salt)),
  );
  const statement = fc.oneof(
    {
      weight: 8,
      arbitrary: learn.map((value) => mstore(0, op(0x18, value, op(0x02, 31, op(0x01, mload(0), mload(32)))))),
    },
    { weight: 4, arbitrary: of(0x55, small, small) },
    of(0x5d, small, small),
    of(0xa1, small, size, small),
    of(0x5e, fc.constant(64), size, size),
    of(0x3c, account, fc.constant(32), small, size),
  );
  const returns = fc.constant(op(0xf3, 0, 32));
  const ending = isOutermost
    ? fc.constant(op(0x55, 9, mload(0)))
    : fc.oneof(returns, returns, returns, fc.constantFrom(op(0xfd, 0, 32), "fe", op(0x3e, 0, 0, 64)), selfDestruct);
  return fc
    .tuple(fc.array(statement, { minLength: 2, maxLength: 12, size: "max" }), ending)
    .map(([all, end]) => all.join("") + end);
}

module.exports = { A, B, C, call, create, EMPTY, mload, mstore, op, program, returning, word };
