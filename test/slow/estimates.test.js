const { copySources } = require("../../scripts/installed-projects");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const SECOND_ACCOUNT = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

function withContracts(project) {
  for (const file of ["Workloads.sol", "GasHabits.sol"])
    copySources(`test/solidity/${file}`, project.path("contracts", file));
  return project;
}

/** `ours` estimates as the plugin does. `theirs` has the same state, and logs, so there Hardhat estimates. */
const TWO_CHAINS = `
  async function open(override) {
    const { ethers, provider } = await network.create({ override });
    const contracts = {};
    for (const name of ["Tally", "Ledger", "Auction", "GasHabits"]) contracts[name] = await ethers.deployContract(name, { gasLimit: 5e6 });
    return { ethers, provider, ...contracts };
  }
  console.log = process.stdout.write = () => true;
  const [ours, theirs] = [await open({}), await open({ loggingEnabled: true })];`;

for (const name of ["hardhat3-ethers", "hardhat3-oldest"]) {
  describe(`gas estimates on ${name}`, () => {
    let project;
    before(() => (project = withContracts(Hardhat3Project.on(name))));

    it("are within 5% of Hardhat's for FHE transactions, and Hardhat's own where one is in doubt", () =>
      project.script(
        `${TWO_CHAINS}
         const [, bob] = await ours.ethers.getSigners();
         const compare = async (send, isQuick) => {
           const [sent, reference] = [await send(ours), await send(theirs)];
           const label = send + ": " + sent.gasLimit + " against " + reference.gasLimit;
           assert.equal(sent.gasLimit !== reference.gasLimit, isQuick, label);
           assert.ok(Math.abs(Number(sent.gasLimit) / Number(reference.gasLimit) - 1) <= 0.05, label);
           assert.equal((await sent.wait()).gasUsed, (await reference.wait()).gasUsed, label);
         };
         for (const send of [
           ({ Tally }) => Tally.increment(),
           ({ Tally }) => Tally.publish(),
           ({ Ledger }) => Ledger.transfer(bob.address, 5),
           ({ Auction }) => Auction.settle(1000, 10),
           ({ Auction }) => Auction.settle(1000, 10),
           ({ Auction }) => Auction.settle(2000, 50),
           ({ Auction }) => Auction.settle(3000, 50),
           ({ Auction }) => Auction.settle(4000, 2),
           ({ GasHabits }) => GasHabits.nested(12),
           ({ GasHabits }) => GasHabits.withFixedGas(),
           ({ GasHabits }) => GasHabits.fill(1),
           async ({ ethers }) => (await ethers.deployContract("Ledger")).deploymentTransaction(),
         ]) await compare(send, true);
         for (const send of [
           ({ GasHabits }) => GasHabits.demanding(),
           ({ GasHabits }) => GasHabits.thrifty(),
           ({ GasHabits }) => GasHabits.starving(),
           ({ GasHabits }) => GasHabits.fill(0),
           async ({ ethers }) => (await ethers.deployContract("Auction")).deploymentTransaction(),
           async ({ ethers }) => (await ethers.getSigners())[0].sendTransaction({ to: bob.address, value: 1 }),
         ]) await compare(send, false);

         const caught = await ours.GasHabits.caught();
         await ours.GasHabits.catching();
         assert.equal(await ours.GasHabits.caught(), caught);
         assert.equal(await ours.Auction.settle.estimateGas(77, 3), (await ours.Auction.settle(77, 3)).gasLimit);

         for (const { Tally } of [ours, theirs]) await Tally.incrementCarelessly({ gasLimit: 1e6 });
         for (const fail of [({ Tally }) => Tally.increment(), ({ Tally }) => Tally.increment.estimateGas(), ({ Auction }) => Auction.settle(9000, 250)]) {
           const messages = await Promise.all([ours, theirs].map((chain) => fail(chain).then(() => assert.fail(), ({ message }) => message.replace(/0x\\w{64} \\(block \\d+/, ""))));
           assert.equal(messages[0], messages[1]);
         }`,
        project.config(),
      ));

    it("show the contract the price, the sender and the block that Hardhat's do", () =>
      project.script(
        `${TWO_CHAINS}
         const [alice, bob] = (await ours.ethers.getSigners()).map(({ address }) => address);
         const { toQuantity } = ours.ethers;
         const gwei = (count) => toQuantity(count * 1e9);
         const estimates = (name, argument, fields, ...block) => {
           const call = { from: alice, to: ours.GasHabits.target, data: ours.GasHabits.interface.encodeFunctionData(name, [argument]) };
           const request = { method: "eth_estimateGas", params: JSON.parse(JSON.stringify([{ ...call, ...fields }, ...block])) };
           return Promise.all([ours, theirs].map(({ provider }) => provider.request(request).then(Number)));
         };
         const [, cheap] = await estimates("atPrice", 1, {});
         const latest = await ours.ethers.provider.getBlockNumber();
         for (const [isQuick, ...asked] of [
           [true, "atPrice", gwei(1), {}],
           [true, "atPrice", gwei(1), { accessList: [{ address: bob, storageKeys: [] }] }],
           [true, "atPrice", gwei(1), { maxFeePerGas: gwei(5) }],
           [true, "atPrice", gwei(0.9), { maxFeePerGas: gwei(0.9) }],
           [true, "atPrice", gwei(2), { maxPriorityFeePerGas: gwei(2) }],
           [true, "atPrice", gwei(3), { gasPrice: gwei(3) }],
           [true, "atPrice", 0, { gasPrice: "0x0" }],
           [true, "belowBalance", await ours.ethers.provider.getBalance(bob), { from: bob }],
           [true, "inBlock", latest + 1, {}],
           [true, "inBlock", latest, {}, "latest"],
           [false, "bySender", bob, { from: undefined }],
         ]) {
           const [estimate, reference] = await estimates(...asked);
           const label = asked[0] + JSON.stringify(asked.slice(2)) + ": " + estimate + " against " + reference;
           assert.ok(reference > cheap * 1.2, label);
           assert.ok(Math.abs(estimate / reference - 1) <= 0.05, label);
           assert.equal(estimate !== reference, isQuick, label);
         }`,
        project.config({ networks: { default: { type: "edr-simulated", from: SECOND_ACCOUNT } } }),
      ));
  });
}

describe("gas estimates on Hardhat 2 and Osaka", () => {
  it("are given up to the cap, for an estimate and for a send that makes one", async () => {
    const project = withContracts(Project.linked());
    await project.script(
      `const auction = await hre.ethers.deployContract("Auction");
       const estimate = await auction.settle.estimateGas(1, 70);
       await assert.rejects(auction.settle.staticCall(1, 70, { gasLimit: (estimate * 97n) / 100n }), /gas/);
       const [from] = await hre.network.provider.send("eth_accounts");
       const data = auction.interface.encodeFunctionData("settle", [1, 70]);
       const hash = await hre.network.provider.send("eth_sendTransaction", [{ from, to: auction.target, data }]);
       assert.equal((await hre.ethers.provider.getTransaction(hash)).gasLimit, estimate);
       await assert.rejects(auction.settle(1, 1, { gasLimit: 20e6 }), /cap/);
       await assert.rejects(auction.settle.estimateGas(1000, 250), /out of gas/);`,
      project.config({ networks: { hardhat: { gas: "auto" } } }),
    );
    // A limit from the config is the user's own mistake.
    await project.script(
      `const [from] = await hre.network.provider.send("eth_accounts");
       await assert.rejects(hre.network.provider.send("eth_sendTransaction", [{ from, to: from }]), /20000000.* cap/);`,
      project.config({ networks: { hardhat: { gas: 20e6 } } }),
    );
  });
});
