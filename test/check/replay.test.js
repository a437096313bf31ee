const assert = require("node:assert/strict");
const fc = require("fast-check");
const hre = require("hardhat");
const { BlockReplay } = require("../../dist/check/evm/block-replay");
const { rpc } = require("../support/chain");

const [A, B, EMPTY] = ["a1", "b2", "c3"].map((byte) => `0x${byte.repeat(20)}`);
const word = (value) => BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, "0");

/** An instruction after its arguments, the first of which ends on top. An argument is a number or more code. */
const op = (code, ...args) =>
  args.reduceRight((text, arg) => text + (typeof arg === "string" ? arg : `7f${word(arg)}`), "") +
  code.toString(16).padStart(2, "0");
const mstore = (offset, value) => op(0x52, offset, value);
const mload = (offset) => op(0x51, offset);
const call = (kind, to, ...rest) => op(kind, 200_000, BigInt(to), ...rest);

/** Code that writes each result to a slot of its own. */
const storing = (results) => `0x${results.map((result, slot) => op(0x55, slot, result)).join("")}`;

/** Sends a transaction and replays it. Gives the first slots of A, from the replay and from the chain. */
async function bothWays(count, transaction = {}) {
  const [from] = await rpc("eth_accounts");
  const hash = await rpc("eth_sendTransaction", { from, to: A, gas: "0xf00000", ...transaction });
  const receipt = await rpc("eth_getTransactionReceipt", hash);
  const replay = await BlockReplay.of(hre.network.provider, receipt.blockNumber, 31337n);
  await replay.run(replay.transactions[0], receipt, () => undefined);
  const slots = Array.from({ length: count }, (_, slot) => BigInt(slot));
  return {
    replayed: await Promise.all(slots.map((slot) => replay.state.load(A, slot))),
    mined: await Promise.all(slots.map(async (slot) => BigInt(await rpc("eth_getStorageAt", A, `0x${word(slot)}`)))),
    state: replay.state,
  };
}

describe("replaying a transaction", () => {
  beforeEach(() => rpc("hardhat_reset"));

  it("computes as the chain does", async () => {
    const edges = [0n, 1n, 2n, 30n, 31n, 32n, 255n, 256n, -1n, -2n, 1n << 255n, (1n << 255n) - 1n, 0x80n];
    const words = fc.oneof(fc.constantFrom(...edges), fc.bigInt(0n, (1n << 256n) - 1n));
    const arities = {
      1: [0x15, 0x19, 0x1e],
      2: [1, 2, 3, 4, 5, 6, 7, 10, 11, 16, 17, 18, 19, 20, 22, 23, 24, 26, 27, 28, 29],
      3: [8, 9],
    };
    const instructions = Object.entries(arities).flatMap(([arity, codes]) =>
      codes.map((code) => [code, Number(arity)]),
    );
    const check = async (args) => {
      await rpc("hardhat_setCode", A, storing(instructions.map(([code, arity]) => op(code, ...args.slice(0, arity)))));
      const { replayed, mined } = await bothWays(instructions.length);
      assert.deepEqual(replayed, mined);
    };
    const examples = [[[1n << 255n, -1n, 0n]], [[30n, -2n, 1n]], [[255n, 1n << 255n, 2n]], [[0n, 0x80n, 0n]]];
    await fc.assert(fc.asyncProperty(fc.tuple(words, words, words), check), { seed: 15, numRuns: 30, examples });
  });

  it("calls, creates, pays and reads its surroundings as the chain does", async () => {
    // B gives its caller, address and value. Then it writes, and reverts if it was given data.
    const describes = mstore(0, op(0x33)) + mstore(32, op(0x30)) + mstore(64, op(0x34)) + op(0x5d, 1, 7);
    const ending = op(0xf3, 0, 96);
    const branch = op(0x57, (describes + op(0x57, 0, op(0x36)) + ending).length / 2, op(0x36));
    await rpc("hardhat_setCode", B, `0x${describes}${branch}${ending}5b${op(0xfd, 0, 32)}`);
    const answers = [mload(0), mload(32), mload(64), op(0x3d), op(0x5c, 1)];
    const creation = mstore(0, 0x60ff5f5360015ff3n << 192n);
    const results = [
      ...[0x30, 0x32, 0x33, 0x34, 0x36, 0x38, 0x3a, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x4a, 0x58].map(
        (code) => op(code),
      ),
      ...[0x31, 0x3b, 0x3f].flatMap((code) => [B, EMPTY].map((address) => op(code, BigInt(address)))),
      op(0x31, op(0x33)),
      ...[0, 1, 5].map((block) => op(0x40, block)),
      ...[0, 2, -1].map((offset) => op(0x35, offset)),
      op(0x37, 3, 1, 40) + op(0x53, 1, 0x1ff) + op(0x5e, 5, 0, 20) + mload(0),
      op(0x39, 0, 4, 32) + op(0x20, 0, 200),
      op(0x3c, BigInt(B), 0, 1, 32) + mload(0),
      op(0x59),
      ...[
        call(0xf4, B, 0, 1, 0, 96),
        call(0xf1, B, 3, 0, 0, 0, 96),
        call(0xfa, B, 0, 0, 0, 96),
        call(0xf2, B, 1, 0, 0, 0, 96),
        call(0xf4, B, 0, 0, 0, 96),
      ].flatMap((made) => [made, ...answers]),
      op(0x3e, 0, 32, 32) + mload(0),
      call(0xf1, EMPTY, 1000, 0, 0, 0, 0),
      call(0xfa, 2, 0, 64, 0, 32) + op(0x50) + mload(0),
      ...[op(0xf0, 2, 0, 8), op(0xf0, 0, 0, 8), op(0xf5, 0, 0, 8, 9), op(0x3b, op(0xf5, 0, 0, 8, 10))].map(
        (made) => creation + made,
      ),
      op(0x47),
    ];
    await rpc("hardhat_setCode", A, storing(results));
    const { replayed, mined, state } = await bothWays(results.length, { value: "0x64", data: "0x0102030405" });
    assert.deepEqual(replayed, mined);
    assert.ok(new Set(mined).size > 25);
    assert.equal(await state.agreesWithChain(), true);
  });

  it("can tell when it has stored something else than the chain", async () => {
    await rpc("hardhat_setCode", A, storing([op(0x5a)]));
    assert.equal(await (await bothWays(1)).state.agreesWithChain(), false);
  });
});
