const { FheTypes } = require("@cofhe/sdk");
const { expect } = require("chai");
const { cofhejs } = require("cofhejs/node");
const hre = require("hardhat");
const { toPermission } = require("hardhat-cofhe/client");
const { HardhatPluginError } = require("hardhat/plugins");
const { performance } = require("node:perf_hooks");
const { interfaceOf } = require("../../dist/mocks/calls");
const { MULTICALL3_ADDRESS, QUERY_DECRYPTER_ADDRESS } = require("../../dist/protocol/addresses");
const { projectConfig } = require("../../dist/runtime/config");
const { conditionsBehaviour, isHeld, LONG } = require("../behaviour/conditions");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { cofhe } = hre;
const set = (conditions) => cofhe.mocks.setConditions(conditions);

conditionsBehaviour(require("../behaviour/on-hardhat2")(require));

describe("conditions", () => {
  let tally, alice, bob, signers, old;

  beforeEach(async () => {
    ({ tally, alice, bob, signers } = await freshChain("Tally"));
    await tally.increment();
    old = await tally.count();
  });

  afterEach(() => set({}));

  it("come from the config, which the environment overrides", () => {
    const resolved = (conditions, text = "") => {
      process.env.COFHE_CONDITIONS = text;
      try {
        return projectConfig({ conditions }, __dirname).conditions;
      } finally {
        delete process.env.COFHE_CONDITIONS;
      }
    };
    expect(resolved(undefined)).to.deep.equal({});
    expect(resolved("slow")).to.deep.equal({ readDelay: 5, grantLag: 2, requestsPerMinute: 90 });
    expect(resolved({ readDelay: 0, outage: false, grantLag: 1.5 })).to.deep.equal({ grantLag: 1.5 });
    expect(resolved("slow", " None\r\n")).to.deep.equal({});
    expect(resolved("slow", '{"outage": true}')).to.deep.equal({ outage: true });
    expect(() => resolved({ readDelay: -1 })).to.throw(HardhatPluginError, "cofhe.conditions.readDelay is -1");
    expect(() => resolved(undefined, "{outage}")).to.throw('COFHE_CONDITIONS is "{outage}", and takes "slow", "none"');
  });

  it("name a bad value, and then stay as they were", async () => {
    await set({ outage: true });
    for (const [given, message] of [
      [undefined, 'conditions is undefined, and takes "slow"'],
      ["toString", 'conditions is "toString"'],
      [[], "conditions is an array"],
      [{ delay: 1 }, 'has no key "delay". Its keys are readDelay, grantLag, outage, requestsPerMinute'],
      ...[-1, 241, NaN, "5", null].map((readDelay) => [{ readDelay }, "takes 0 to 240 seconds"]),
      [{ grantLag: Infinity }, "conditions.grantLag is Infinity"],
      [{ outage: "yes" }, "takes true or false"],
      ...[0, 1.5].map((requestsPerMinute) => [{ requestsPerMinute }, "takes a whole number from 1"]),
    ]) {
      for (const action of [() => set(given), () => rpc("cofhe_setConditions", given)])
        expect((await failureOf(action)).message).to.include(message);
    }
    expect(await rpc("cofhe_getConditions")).to.deep.equal({ outage: true });
  });

  it("hold for cofhejs and for the SDK, with advice", async () => {
    const sdk = await cofhe.createClientWithBatteries();
    await cofhe.expectResultSuccess(cofhe.initializeWithHardhatSigner(signers[0]));
    // cofhejs keeps the permits of this process's earlier tests.
    await cofhe.expectResultSuccess(cofhejs.createPermit());
    const clients = [
      (handle) => sdk.decryptForView(handle, FheTypes.Uint32).execute(),
      async (handle) => (await sdk.decryptForTx(handle).withPermit().execute()).decryptedValue,
      async (handle) => {
        const { data, error } = await cofhejs.unseal(BigInt(handle), FheTypes.Uint32);
        if (error) throw error;
        return data;
      },
    ];
    for (const [index, read] of clients.entries()) {
      await set({ grantLag: LONG });
      await tally.increment();
      const handle = await tally.count();
      expect((await failureOf(read(handle))).message)
        .to.match(/NotAllowed: .*grantLag/)
        .and.not.include("FHE.allow");
      await set({ readDelay: LONG });
      const held = read(handle);
      expect(await isHeld(held, () => read(old))).to.equal(true);
      await set({ outage: true });
      expect((await failureOf(held)).message).to.match(/ServiceUnavailable: .*outage/);
      await set({ requestsPerMinute: 1 });
      expect(await read(handle)).to.equal(BigInt(index + 2));
      expect((await failureOf(read(handle))).message).to.match(/TooManyRequests: .*requestsPerMinute/);
    }
  });

  it("refuse only the reads in a Multicall3 batch, however it is sent", async () => {
    const [multicall, decrypter] = [interfaceOf("Multicall3"), interfaceOf("MockQueryDecrypter")];
    const permission = toPermission(await alice.permits.create());
    await set({ grantLag: LONG });
    await tally.increment();
    const handle = await tally.count();
    const read = (each) => decrypter.encodeFunctionData("decryptForTxWithPermit", [each, permission]);
    const calls = [
      [QUERY_DECRYPTER_ADDRESS, read(old)],
      [tally.target, tally.interface.encodeFunctionData("count")],
      [QUERY_DECRYPTER_ADDRESS, read(handle)],
    ];
    const mayFail = [...calls, [QUERY_DECRYPTER_ADDRESS, read(old).slice(0, 80)]].map(([to, data]) => [to, true, data]);
    for (const [name, ...args] of [
      ["aggregate", calls],
      ["aggregate3", mayFail],
      ["tryBlockAndAggregate", false, calls],
    ]) {
      const call = { to: MULTICALL3_ADDRESS.toLowerCase(), data: multicall.encodeFunctionData(name, args) };
      const outcomes = multicall.decodeFunctionResult(name, await rpc("eth_call", call, "latest")).at(-1);
      const [first, plain, second] = outcomes.map((outcome) => outcome.returnData ?? outcome);
      const answer = (data) => [...decrypter.decodeFunctionResult("decryptForTxWithPermit", data)];
      expect([answer(first), plain, answer(second)]).to.deep.equal([[true, "", 1n], handle, [false, "NotAllowed", 0n]]);
    }
  });

  it("do not delay an old handle that is made again or newly granted, nor lag an old grant", async () => {
    const keeper = await hre.ethers.deployContract("Keeper");
    await keeper.keepForCaller(7);
    await alice.wrap(tally).set(3n);
    await set({ readDelay: LONG, grantLag: LONG });
    await keeper.keepForCaller(7);
    expect(await alice.unseal(keeper.kept())).to.equal(7n);
    await set({ readDelay: LONG });
    await keeper.connect(signers[1]).keepForCaller(7);
    await tally.publish();
    expect([await bob.unseal(keeper.kept()), await bob.unseal(tally.count())]).to.deep.equal([7n, 3n]);
  });

  it("lag the grant of the contract that an ACP names, and tell that from a wrong scope", async () => {
    const keeper = await hre.ethers.deployContract("Keeper");
    await keeper.keepForCaller(7);
    const permit = await alice.permits.create({ contracts: [keeper] });
    await set({ grantLag: LONG });
    expect((await failureOf(alice.unseal(keeper.kept(), { permit }))).message).to.include("outside this ACP's scope");
    await keeper.keepToItself(7);
    expect((await failureOf(alice.unseal(keeper.kept(), { permit }))).message).to.include("grantLag");
  });

  it("forget the blocks that a snapshot or a reset takes away, and count a pending one from its mining", async () => {
    await set({ grantLag: LONG });
    const snapshot = await rpc("evm_snapshot");
    await tally.increment();
    await rpc("evm_revert", snapshot);
    await rpc("evm_setAutomine", false);
    await tally.increment();
    await rpc("evm_mine");
    await rpc("evm_setAutomine", true);
    expect((await failureOf(alice.unseal(tally.count()))).message).to.include("grantLag");

    ({ tally, alice } = await freshChain("Tally"));
    await tally.increment();
    expect((await failureOf(alice.unseal(tally.count()))).message).to.include("grantLag");
  });

  it("let reads in again a minute later", async () => {
    await set({ requestsPerMinute: 1 });
    await alice.unseal(old);
    const now = performance.now.bind(performance);
    try {
      performance.now = () => now() + 30_000;
      expect((await failureOf(alice.unseal(old))).code).to.equal("TooManyRequests");
      performance.now = () => now() + 60_000;
      expect(await alice.unseal(old)).to.equal(1n);
    } finally {
      delete performance.now;
    }
  });
});
