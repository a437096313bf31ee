const { loadFixture } = require("@nomicfoundation/hardhat-network-helpers");
const { expect } = require("chai");
const { randomUUID } = require("node:crypto");
const hre = require("hardhat");
const { pastOf } = require("../../dist/replay/past");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

const { Encryptable } = require("hardhat-cofhe");
const { expectSecretFrom } = require("../../dist/runtime/api/assertions/secrecy");
const { hostOn } = require("../../dist/hardhat2/host");
const { explainRevert } = require("../../dist/errors/explain-revert");

const { inferable } = hre.cofhe.mocks;

/** The chain under another id, so with an index of its own. It counts requests, and the transactions that are replayed. */
function watchedProvider(distort = (_, answer) => answer) {
  const instanceId = randomUUID();
  const provider = {
    requests: 0,
    replayed: [],
    async request(args) {
      provider.requests++;
      if (args.method === "eth_getTransactionReceipt") provider.replayed.push(args.params[0]);
      const answer = await hre.network.provider.request(args);
      return distort(args, args.method === "hardhat_metadata" ? { ...answer, instanceId } : answer);
    },
    async requestsFor(handle) {
      provider.requests = 0;
      await pastOf(provider, [BigInt(await handle)]);
      return provider.requests;
    },
  };
  return provider;
}

describe("the history that the assertions read", () => {
  async function keptSecret() {
    const chain = await freshChain("SecretKeeper");
    await chain.bob.wrap(chain.secretkeeper).keep(37n);
    return { ...chain, keeper: chain.secretkeeper };
  }

  it("has nothing that loadFixture undid, though other blocks have taken the numbers", async () => {
    for (const bounds of [[40], [50], [70, 60], [90]]) {
      const { keeper, alice } = await loadFixture(keptSecret);
      for (const bound of bounds) await keeper.isBelow(bound);
      expect((await inferable(keeper.secret(), alice)).max).to.equal(BigInt(bounds.at(-1) - 1));
    }
  });

  it("can be asked several things at once", async () => {
    const { keeper, alice, bob } = await keptSecret();
    await keeper.isBelow(40);
    const ranges = await Promise.all([alice, bob, alice].map((account) => inferable(keeper.secret(), account)));
    expect(ranges.map(({ max }) => max)).to.deep.equal([39n, 37n, 39n]);
  });

  it("is read once, and what shares only constants with it costs no request", async () => {
    const { keeper, bob } = await keptSecret();
    await keeper.isBelow(40);
    const provider = watchedProvider();
    const cold = await provider.requestsFor(keeper.secret());
    const warm = await provider.requestsFor(keeper.secret());
    expect(warm).to.be.below(cold);

    const other = await hre.ethers.deployContract("SecretKeeper");
    await bob.wrap(other).keep(1n);
    for (let bound = 40; bound < 45; bound++) await other.isBelow(bound);
    await provider.requestsFor(keeper.secret());
    expect(await provider.requestsFor(keeper.secret())).to.equal(warm);
  });

  it("passes over a million empty blocks", async () => {
    const { keeper } = await keptSecret();
    await rpc("hardhat_mine", "0xf4240");
    await keeper.isBelow(40);
    const provider = watchedProvider();
    expect(await provider.requestsFor(keeper.secret())).to.be.below(150);
    expect((await pastOf(provider, [BigInt(await keeper.secret())])).values.size).to.equal(3);
  });

  it("is read from a chain that computes no state root, as a fork on Anvil", async () => {
    const { keeper } = await keptSecret();
    await keeper.isBelow(40);
    const provider = watchedProvider(({ method }, answer) =>
      method === "eth_getBlockByNumber" ? { ...answer, stateRoot: hre.ethers.ZeroHash } : answer,
    );
    const { values } = await pastOf(provider, [BigInt(await keeper.secret())]);
    expect([...values.values()].map(({ transaction }) => Number(transaction.blockNumber))).to.deep.equal([2, 3, 3]);
  });

  it("is read from a fork, where Hardhat repeats state roots", async () => {
    const { keeper } = await keptSecret();
    await rpc("hardhat_mine", "0x2710");
    await keeper.lendTo(keeper);
    await rpc("hardhat_mine", "0x2710");
    await rpc("hardhat_setNextBlockBaseFeePerGas", "0x0");
    await rpc("hardhat_mine", "0x2710");
    await keeper.isBelow(40);
    await rpc("hardhat_mine", "0x2710");
    await keeper.lendTo(keeper);
    const provider = watchedProvider(({ method }, answer) => {
      if (method === "hardhat_metadata") return { ...answer, forkedNetwork: { forkBlockNumber: 0 } };
      return method === "eth_getBlockByNumber" ? { ...answer, stateRoot: hre.ethers.id("one root") } : answer;
    });
    const { values } = await pastOf(provider, [BigInt(await keeper.secret())]);
    const kinds = values.get(BigInt(await keeper.secret())).acts.map(({ kind }) => kind);
    expect(kinds.filter((kind) => kind === "input" || kind === "transient")).to.have.length(3);
    expect([...values.values()].at(-1).acts).to.have.length(3);
    expect(provider.requests).to.be.below(1000);
  });

  it("replays a transaction once, and neither those before the first value nor all of many like ones", async () => {
    const { keeper, bob } = await keptSecret();
    const other = await hre.ethers.deployContract("SecretKeeper");
    const own = [await bob.wrap(other).keep(1n), await other.isBelow(40)];
    for (let bound = 1; bound <= 20; bound++) await keeper.isBelow(bound);
    const provider = watchedProvider();
    for (const handle of [other.secret(), other.verdict()]) await provider.requestsFor(handle);
    const blocks = await Promise.all(
      provider.replayed.map(async (hash) => (await hre.ethers.provider.getTransaction(hash)).blockNumber),
    );
    expect(new Set(blocks).size).to.equal(blocks.length);
    expect(blocks.slice(-2)).to.deep.equal(own.map(({ blockNumber }) => blockNumber).reverse());
    expect(blocks.length).to.be.below(8);
  });

  it("is kept for the last four chains", async () => {
    const { keeper } = await keptSecret();
    const providers = Array.from({ length: 5 }, () => watchedProvider());
    const replaysOn = async (provider) => (await provider.requestsFor(keeper.secret()), provider.replayed.length);
    for (const provider of providers) await replaysOn(provider);
    expect([await replaysOn(providers[1]), await replaysOn(providers[0])]).to.deep.equal([1, 2]);
  });

  describe("where a transaction cannot be replayed", () => {
    /** The replay's events then differ from the receipt's. */
    const spoiling = ({ hash }) =>
      watchedProvider((_, answer) => (answer?.transactionHash === hash ? { ...answer, logs: [] } : answer));

    it("has its operations all the same, and an assertion warns", async () => {
      const { secretkeeper: keeper, alice, bob, signers } = await freshChain("SecretKeeper");
      const { ctHash, signature } = await bob.encrypt(Encryptable.uint32(5n));
      const host = hostOn(hre, "hardhat", spoiling(await keeper.connect(signers[1]).keepInParts(ctHash, signature)));
      const { lines, error } = await captureOutput(() => expectSecretFrom(host, keeper.secret(), [alice]));
      expect(error).to.equal(undefined);
      expect(lines.join("\n"))
        .to.include("expectSecretFrom knows only the operations of these transactions")
        .and.to.include(`SecretKeeper.keepInParts from ${bob.address} in block 2: it ran differently`);
      const asked = await captureOutput(() => expectSecretFrom(host, keeper.secret(), [bob]));
      expect(asked.error.message).to.include("5, an input that was first used in SecretKeeper.keepInParts");
    });

    it("an explanation still names it, and has no line", async () => {
      const { tally } = await freshChain("Tally");
      const careless = await tally.incrementCarelessly();
      const error = Object.assign(new Error("reverted"), { data: (await failureOf(tally.increment())).data });
      const request = { method: "eth_call", params: [await tally.increment.populateTransaction()] };
      await explainRevert(hre.config.paths, spoiling(careless), request, error);
      expect(error.message)
        .to.include(`made by FHE.add in Tally.incrementCarelessly, transaction ${careless.hash}`)
        .and.to.include("If Tally stored the value, call FHE.allowThis(value) there")
        .and.not.to.include("At:");
    });
  });

  it("is refused past 20,000 values, before any is read", async () => {
    const { keeper } = await keptSecret();
    await keeper.isBelow(40);
    // To send that many operations would take this suite's whole time.
    const withResult = (log, index) => ({
      ...log,
      data: hre.ethers.toBeHex(BigInt(index + 1) << 16n, 32) + log.data.slice(66),
    });
    const provider = watchedProvider(({ method }, logs) =>
      method === "eth_getLogs" ? Array.from({ length: 20_000 }, (_, index) => withResult(logs.at(-1), index)) : logs,
    );
    const { message } = await failureOf(provider.requestsFor(keeper.secret()));
    expect(message).to.include("is connected to more than 20000 encrypted values");
    expect(provider.requests).to.be.below(5);
  });
});
