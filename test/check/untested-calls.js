// A user's few tests of the contracts in test/solidity/calls, for either Hardhat and either test runner.

/** @param connect Gives `{ ethers, cofhe, provider }`. */
module.exports = function untestedCalls({ describe, it, before, beforeEach, afterEach }, connect) {
  let ethers, cofhe, provider, alice, bob;
  before(async () => {
    ({ ethers, cofhe, provider } = await connect());
    [alice, bob] = await Promise.all((await ethers.getSigners()).slice(1, 3).map((each) => cofhe.client(each)));
  });

  const deploy = async (name) => {
    const contract = await ethers.deployContract(name);
    return process.env.BEHIND_PROXY ? contract.attach(await ethers.deployContract("Relay", [contract])) : contract;
  };

  describe("Untested", () => {
    it("deploys", async () => {
      for (const name of ["Purse", "Tickets", "Sale"]) await deploy(name);
    });
  });

  describe("Strangers", () => {
    // By the time that the checker is told of a test's end, its blocks are gone.
    let snapshot;
    beforeEach(async () => void (snapshot = await provider.request({ method: "evm_snapshot" })));
    afterEach(() => provider.request({ method: "evm_revert", params: [snapshot] }));

    it("deploys", async () => {
      for (const name of ["Gossip", "Lockers", "Claims", "Roster", "SoundMarket", "SoundAuction", "SoundRecords"])
        await deploy(name);
    });

    it("pulls as an operator", async () => {
      const purse = await deploy("Pickpocket");
      await alice.wrap(purse).open(50n);
      await alice.wrap(purse).approveFor(alice.address, bob.address);
      await bob.wrap(purse).grab(alice.address);
    });

    it("endows", async () => void (await (await deploy("Treasury")).endow(alice.address, 5)));

    it("liquidates", async () => {
      const bank = await deploy("SoundBank");
      await alice.wrap(bank).open(50n);
      await alice.wrap(bank).send(bank.target, 5n);
      await bob.wrap(bank).liquidate(alice.address);
    });

    it("publishes", async () => {
      const hints = await deploy("SoundHints");
      await alice.wrap(hints).open(50n);
      await bob.wrap(hints).publish(alice.address);
    });
  });

  describe("Obstacles", () => {
    it("deploys", async () => void (await deploy("Obstacles")));
  });

  describe("Wagers, polls and stages", () => {
    it("deploys", async () => {
      for (const name of ["Bookmaker", "SoundBookmaker", "Stages"]) await deploy(name);
    });
  });
};
