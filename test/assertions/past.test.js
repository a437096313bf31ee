const { loadFixture } = require("@nomicfoundation/hardhat-network-helpers");
const { expect } = require("chai");
const hre = require("hardhat");
const { withIndex } = require("../../dist/mocks/events/chain-index");
const { pastOf } = require("../../dist/replay/past");
const { freshChain, rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const { inferable } = hre.cofhe.mocks;

/** The chain under a provider of its own, so with an index of its own, and a count of its requests. */
function countingProvider() {
  const provider = { requests: 0, request: (args) => (provider.requests++, hre.network.provider.request(args)) };
  provider.requestsFor = async (handle) => {
    provider.requests = 0;
    await pastOf(provider, [BigInt(await handle)]);
    return provider.requests;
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
    const provider = countingProvider();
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
    const provider = countingProvider();
    expect(await provider.requestsFor(keeper.secret())).to.be.below(100);
    expect((await pastOf(provider, [BigInt(await keeper.secret())])).size).to.equal(3);
  });

  it("is read from a chain that computes no state root, as a fork on Anvil", async () => {
    const { keeper } = await keptSecret();
    await keeper.isBelow(40);
    const request = async (args) => {
      const result = await hre.network.provider.request(args);
      return args.method === "eth_getBlockByNumber" ? { ...result, stateRoot: hre.ethers.ZeroHash } : result;
    };
    const past = await pastOf({ request }, [BigInt(await keeper.secret())]);
    expect([...past.values()].map(({ transaction }) => transaction?.block)).to.deep.equal([2, 3, 3]);
  });

  it("is refused past 20,000 values, before any is read", async () => {
    const { keeper } = await keptSecret();
    const [provider, secret] = [countingProvider(), BigInt(await keeper.secret())];
    // To send that many operations would take this suite's whole time.
    const results = Array.from({ length: 20_000 }, (_, index) => BigInt(index + 1) << 16n);
    await withIndex(provider, async ({ uses }) => uses.set(secret, results));
    const { message } = await failureOf(provider.requestsFor(secret));
    expect(message).to.include("is connected to more than 20000 encrypted values");
    expect(provider.requests).to.be.below(5);
  });
});
