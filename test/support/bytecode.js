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

const of = (code, ...args) => fc.tuple(...args).map((values) => op(code, ...values));
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Adds the top of the stack to the word that a program keeps at the start of its memory. */
const mix = (value) => mstore(0, op(0x18, value, op(0x02, 31, op(0x01, mload(0), mload(32)))));

/** Runs code over a known word, and mixes in what is on top after it. That is another if it pops too few or too many. */
const balanced = (code) => `7f${word(0xabcdef)}${code}${mix("")}`;

/** The instructions that take only words and give one, by how many they take. */
const BY_ARITY = [
  [0x30, ...range(0x32, 0x34), 0x36, 0x38, 0x3a, 0x3d, ...range(0x41, 0x48), 0x4a, ...range(0x58, 0x5a)],
  [0x15, 0x19, 0x1e, 0x35, 0x40, 0x49],
  [...range(0x01, 0x07), 0x0a, 0x0b, ...range(0x10, 0x14), ...range(0x16, 0x18), ...range(0x1a, 0x1d)],
  [0x08, 0x09],
];

/** Random code that cannot fail, and that leaves the stack as it was. */
function calculation() {
  const operand = fc.oneof(fc.constantFrom(0, 1, 2, 31, 32, 255, 256, -1, 1n << 255n), fc.bigInt(0n, 2n ** 256n - 1n));
  const deep = range(1, 17).reduce((text, value) => `${text}60${word(value).slice(-2)}`, "");
  const foldAll = (count) => op(0x03).repeat(count - 1);
  const afterNext = (skipped) => op(0x01, op(0x58), 3 + skipped.length / 2);
  const negate = op(0x19);
  return fc
    .oneof(
      ...BY_ARITY.flatMap((codes, arity) => codes.map((code) => of(code, ...Array(arity).fill(operand)))),
      ...range(0, 32).map((size) => operand.map((value) => op(0x5f + size) + word(value).slice(64 - 2 * size))),
      ...range(0x80, 0x8f).map((code) => fc.constant(deep + op(code) + foldAll(18))),
      ...range(0x90, 0x9f).map((code) => fc.constant(deep + op(code) + foldAll(17))),
      of(0x50, operand, operand),
      fc.constant(`${op(0x56, afterNext("fe"))}fe5b5f`),
      fc.nat(1).map((condition) => `5f${op(0x57, afterNext(negate), condition)}${negate}5b`),
    )
    .map(mix);
}

/** Random code that may call `callees`. It mixes all that it learns into one word, which it stores or gives back. */
function program(callees, isOutermost = false) {
  const [small, size] = [fc.nat(3), fc.constantFrom(0, 1, 32, 33, 200, 5000)];
  const account = fc.constantFrom(...[A, B, C, EMPTY, 1, 2, 3, 4, 6, 0x11, 0x100].map(BigInt));
  const target = fc.constantFrom(...[...callees, ...callees, ...callees, EMPTY, 1, 2, 3, 4, 6, 0x100].map(BigInt));
  const gas = fc.constantFrom(0, 2300, 2301, 25_000, 100_000, -1);
  const selfDestruct = fc.oneof(of(0xff, account), fc.constant(op(0xff, op(0x30))));
  const creation = fc.oneof(
    fc.constantFrom("00", "fe", op(0xfd, 0, 1), returning("ef"), returning("5f5fff"), op(0x55, 1, 1) + returning("00")),
    selfDestruct.map((end) => op(0x55, 0, 1) + end),
  );
  const learn = fc.oneof(
    fc.constantFrom(...[0x5a, 0x47, 0x3d, 0x59].map((code) => op(code))),
    ...[0x54, 0x5c].map((code) => of(code, small)),
    ...[0x31, 0x3b, 0x3f].map((code) => of(code, account)),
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
    { weight: 16, arbitrary: learn.map(mix) },
    { weight: 8, arbitrary: fc.array(calculation(), { minLength: 12, maxLength: 12 }).map((all) => all.join("")) },
    { weight: 8, arbitrary: of(0x55, small, small) },
    { weight: 2, arbitrary: of(0x5d, small, small) },
    ...range(0, 4).map((topics) => of(0xa0 + topics, size, small, ...Array(topics).fill(small))),
    of(0x5e, fc.constant(64), size, size),
    of(0x53, size, small),
    ...[0x37, 0x39].map((code) => of(code, fc.constant(32), small, size)),
    of(0x3c, account, fc.constant(32), small, size),
    fc.constant(op(0x3e, 32, 0, op(0x3d))),
  );
  const returns = fc.constant(op(0xf3, 0, 32));
  const ending = isOutermost
    ? fc.constant(op(0x55, 9, mload(0)) + op(0x00))
    : fc.oneof(returns, returns, returns, fc.constantFrom(op(0xfd, 0, 32), "fe", op(0x3e, 0, 0, 64)), selfDestruct);
  return fc
    .tuple(fc.array(statement.map(balanced), { minLength: 2, maxLength: 16, size: "max" }), ending)
    .map(([all, end]) => all.join("") + end);
}

module.exports = { A, B, C, call, create, EMPTY, mload, mstore, op, program, range, returning, word };
