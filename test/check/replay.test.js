const assert = require("node:assert/strict");
const fc = require("fast-check");
const hre = require("hardhat");
const { blockAt, receiptOf } = require("../../dist/mocks/blocks/mined");
const { BlockReplay } = require("../../dist/replay/evm/block-replay");
const { Chain } = require("../../dist/replay/evm/chain");
const { Frame } = require("../../dist/replay/evm/frame");
const { Machine } = require("../../dist/replay/evm/machine");
const { slotKey, State } = require("../../dist/replay/evm/state");
const { runTransaction } = require("../../dist/replay/evm/transaction");
const {
  A,
  B,
  C,
  call,
  create,
  EMPTY,
  mload,
  mstore,
  op,
  program,
  range,
  returning,
  word,
} = require("../support/bytecode");
const { rpc } = require("../support/chain");

const { ethers } = hre;

/** Code that writes each result to a slot of its own. */
const storing = (results) => `0x${results.map((result, slot) => op(0x55, slot, result)).join("")}`;

async function send(transaction = {}) {
  const [from] = await rpc("eth_accounts");
  // A transaction that reverts is mined all the same.
  await rpc("eth_sendTransaction", { from, to: A, gas: "0xf00000", ...transaction }).catch(() => undefined);
}

/** Replays the last block, and holds it to the chain. `distort` changes what the node answers. */
async function replayLast(distort = (_, answer) => answer) {
  const provider = { request: async (args) => distort(args, await hre.network.provider.request(args)) };
  const replay = new BlockReplay(new Chain(provider), await blockAt(provider, "latest"));
  for (const transaction of replay.block.transactions)
    await replay.run(transaction, await receiptOf(provider, transaction.hash), () => undefined);
  await replay.verify();
  return replay;
}

/** Holds the last transaction's success and gas to its receipt, which a replay asks only where gas can matter. */
async function expectSameGas(observer) {
  const block = await rpc("eth_getBlockByNumber", "latest", true);
  const [transaction] = block.transactions;
  const receipt = await rpc("eth_getTransactionReceipt", transaction.hash);
  const { provider } = hre.network;
  const surroundings = { chain: new Chain(provider), block, transaction, gasPrice: BigInt(receipt.effectiveGasPrice) };
  const machine = new Machine(new State(provider, block.number - 1), surroundings);
  machine.observer = observer;
  const { output: _, ...outcome } = await runTransaction(machine);
  assert.deepEqual(outcome, { ok: receipt.status === "0x1", gasUsed: Number(receipt.gasUsed) });
  return outcome.ok;
}

/** An observer that adds each opcode that runs to `opcodes`. */
const noting = (opcodes) => ({
  async call(message, run) {
    const frame = Object.assign(new Frame(message), { trail: [] });
    const outcome = await run(frame);
    for (const pc of frame.trail) opcodes.add(message.program.code.bytes[pc]);
    return outcome;
  },
  storing: () => undefined,
  loaded: () => 0,
});

/** Asked of the chain, so that an opcode which a hardfork adds is missed neither by our EVM nor by the test. */
async function opcodesOfChain() {
  const opcodes = [];
  for (const code of range(0, 255)) {
    const error = await rpc("eth_call", { data: `0x${"5f".repeat(17)}${op(code)}` }).catch(({ message }) => message);
    if (!error.includes("invalid opcode")) opcodes.push(code);
  }
  return opcodes;
}

/** Sends a transaction and replays it. Gives the first slots of A, from the replay and from the chain. */
async function bothWays(count, transaction) {
  await send(transaction);
  const { state } = await replayLast();
  const slots = Array.from({ length: count }, (_, slot) => BigInt(slot));
  return {
    replayed: await Promise.all(slots.map((slot) => state.load(slotKey(A, slot)))),
    mined: await Promise.all(slots.map(async (slot) => BigInt(await rpc("eth_getStorageAt", A, `0x${word(slot)}`)))),
  };
}

/** What these expressions give in A, which must be the same in the replay. */
async function resultsOf(expressions, transaction) {
  await rpc("hardhat_setCode", A, storing(expressions));
  const { replayed, mined } = await bothWays(expressions.length, transaction);
  assert.deepEqual(replayed, mined);
  assert.ok(await expectSameGas());
  return mined;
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
    const { replayed, mined } = await bothWays(results.length, { value: "0x64", data: "0x0102030405" });
    assert.deepEqual(replayed, mined);
    assert.ok(new Set(mined).size > 25);
  });

  it("runs random programs of every opcode as the chain does, to the last unit of gas", async () => {
    const used = new Set();
    let succeeded = 0;
    const check = async (programs, gas) => {
      for (const [index, address] of [A, B, C].entries()) {
        await rpc("hardhat_setCode", address, `0x${programs[index]}`);
        await rpc("hardhat_setBalance", address, "0x5");
      }
      await send({ gas: ethers.toQuantity(gas), value: "0x3", data: "0x00ff" });
      succeeded += Number(await expectSameGas(noting(used)));
      await replayLast();
    };
    const programs = fc.tuple(program([B, C], true), program([C]), program([]));
    const numRuns = Number(process.env.RANDOM_PROGRAMS ?? 80);
    await fc.assert(fc.asyncProperty(programs, fc.constantFrom(9e4, 3e6, 15e6), check), { seed: 19, numRuns });
    assert.ok(succeeded > numRuns / 2);
    const opcodes = await opcodesOfChain();
    assert.equal(opcodes.length, 149);
    const unused = opcodes.filter((code) => !used.has(code)).map((code) => op(code));
    assert.deepEqual(unused, []);
  });

  it("pops the index of a blob hash in a transaction with no blobs", async () => {
    assert.deepEqual(await resultsOf([op(0x01, op(0x49, 3), 7), op(0x49, -1)]), [7n, 0n]);
  });

  it("uses no nonce for a creation that it cannot pay", async () => {
    const [refused, made] = await resultsOf([create("00", 1000), create("00")]);
    assert.deepEqual([refused, made], [0n, BigInt(ethers.getCreateAddress({ from: A, nonce: 0 }))]);
  });

  it("refuses code that starts with 0xEF or is too large", async () => {
    const made = await resultsOf([create(op(0xf3, 0, 24_576)), create(op(0xf3, 0, 24_577), 0, 1)]);
    assert.deepEqual(made.map(Boolean), [true, false]);
    assert.deepEqual(await resultsOf([create(returning("ef00"))]), [0n]);
  });

  it("removes a contract that destroys itself in the transaction that made it, and no other", async () => {
    const lastWords = op(0x55, 1, 7) + op(0xff, BigInt(EMPTY));
    await rpc("hardhat_setCode", B, `0x${lastWords}`);
    const [, , inherited] = await resultsOf(
      [create(lastWords, 2), call(0xf1, B, 3, 0, 0, 0, 0), op(0x31, BigInt(EMPTY))],
      {
        value: "0x9",
      },
    );
    assert.equal(inherited, 5n);
  });

  it("pays a precompile, and tips the miner before the next transaction", async () => {
    assert.deepEqual(await resultsOf([call(0xf1, 4, 3, 0, 0, 0, 0), op(0x31, 4)], { value: "0x9" }), [1n, 3n]);
    await rpc("hardhat_setCode", A, storing([op(0x31, op(0x41))]));
    await rpc("evm_setAutomine", false);
    for (const to of [B, A]) await send({ to, maxPriorityFeePerGas: "0x1000", maxFeePerGas: "0xffffffff" });
    await rpc("evm_mine");
    await rpc("evm_setAutomine", true);
    assert.equal((await replayLast()).block.transactions.length, 2);
  });

  it("follows each delegation of EIP-7702, with its nonce, in that transaction and in later ones", async () => {
    const [first, second, stale] = [1, 2, 3].map((key) => new ethers.Wallet(ethers.toBeHex(key, 32)));
    const authorizationList = [];
    for (const wallet of [first, second, stale]) {
      const { signature } = await wallet.authorize({ address: B, nonce: wallet === stale ? 5 : 0, chainId: 31337 });
      const [chainId, nonce, yParity] = [31337, wallet === stale ? 5 : 0, signature.yParity].map(ethers.toQuantity);
      authorizationList.push({ address: B, chainId, nonce, yParity, r: signature.r, s: signature.s });
    }
    await rpc("hardhat_setCode", B, `0x${mstore(0, create("00"))}${op(0xf3, 0, 32)}`);
    await rpc("hardhat_setBalance", second.address, "0x1");
    const ask = ({ address }) => mstore(0, 0) + call(0xf1, address, 0, 0, 0, 0, 32) + op(0x50) + mload(0);
    const childOf = ({ address }, nonce) => BigInt(ethers.getCreateAddress({ from: address, nonce }));
    const made = await resultsOf([first, second, stale].map(ask), { authorizationList });
    assert.deepEqual(made, [childOf(first, 1), childOf(second, 1), 0n]);

    await send({ to: first.address });
    assert.ok(await expectSameGas());
    await replayLast();
  });

  it("gives a transaction's blob hashes, and refuses by name a blob fee that has risen", async () => {
    await rpc("hardhat_setCode", A, storing([op(0x49, 0), op(0x49, 1), op(0x4a)]));
    await send();
    const hash = `0x01${"ab".repeat(31)}`;
    const block = await rpc("eth_getBlockByNumber", "latest", true);
    const transaction = { ...block.transactions[0], blobVersionedHashes: [hash] };
    const state = new State(hre.network.provider, block.number - 1);
    await runTransaction(new Machine(state, { chain: new Chain(hre.network.provider), block, transaction }));
    assert.deepEqual([await state.load(slotKey(A, 0n)), await state.load(slotKey(A, 1n))], [BigInt(hash), 0n]);

    const risen = (_, answer) => (answer?.miner ? { ...answer, excessBlobGas: "0x20000" } : answer);
    await assert.rejects(replayLast(risen), /a blob base fee that has risen/);
  });

  describe("is refused when the chain has", () => {
    const receipts = (change) => (args, answer) => (args.method.endsWith("Receipt") ? change(answer) : answer);
    const afterwards = (method, wrong) => (args, answer) =>
      args.method === method && args.params.at(-1) === "0x1" ? wrong : answer;
    const logs = (change) => receipts((receipt) => ({ ...receipt, logs: receipt.logs.flatMap(change) }));

    for (const [what, distort, reason] of [
      ["an event less", logs(() => []), /emitted other events/],
      ["other topics", logs((log) => ({ ...log, topics: [ethers.ZeroHash] })), /emitted other events/],
      ["other data in an event", logs((log) => ({ ...log, data: "0x01" })), /emitted other events/],
      ["other storage", afterwards("eth_getStorageAt", "0x9"), /left other storage/],
      ["other code", afterwards("eth_getCode", "0x01"), /left other code/],
      ["another balance", afterwards("eth_getBalance", "0x9"), /left other balances/],
      ["used other gas around a capped call", receipts((receipt) => ({ ...receipt, gasUsed: "0x1" })), /other gas/],
    ]) {
      it(what, async () => {
        await rpc("hardhat_setCode", B, "0x00");
        await rpc("hardhat_setCode", A, storing([op(0xa1, 0, 1, 5) + create("00"), call(0xf1, B, 1, 0, 0, 0, 0)]));
        await send({ value: "0x1" });
        await replayLast();
        await assert.rejects(replayLast(distort), reason);
      });
    }
  });
});
