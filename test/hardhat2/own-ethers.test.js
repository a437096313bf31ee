const { expect } = require("chai");
const hre = require("hardhat");
const { createEthers } = require("../../dist/hardhat2/own-ethers/create");
const { rpc } = require("../support/chain");
const { failureOf } = require("../support/output");

const STRANGER = `0x${"12".repeat(20)}`;

async function deployLinked(ethers, options = {}) {
  const libraries = { Doubling: await ethers.deployContract("Doubling") };
  return ethers.deployContract("Linked", [3], { libraries, ...options });
}

/** Each gives what it saw. A transaction's hash covers its gas, fees, nonce and data. */
const USES = {
  async "deploying in each way"(ethers) {
    const [, second] = await ethers.getSigners();
    const artifact = await hre.artifacts.readArtifact("Tally");
    const libraries = { "test/solidity/Linked.sol:Doubling": STRANGER };
    const contracts = [
      await ethers.deployContract("Tally"),
      await ethers.deployContract("Tally", second),
      await ethers.deployContract("Tally", [], { signer: second, gasLimit: 2_000_000 }),
      await (await ethers.getContractFactory("Tally", second)).deploy(),
      await (await ethers.getContractFactory(artifact.abi, artifact.bytecode, second)).deploy(),
      await (await ethers.getContractFactoryFromArtifact(artifact)).deploy(),
      await deployLinked(ethers, { value: 5 }),
    ];
    await Promise.all(contracts.map((contract) => contract.waitForDeployment()));
    const { bytecode } = await ethers.getContractFactory("Linked", { libraries });
    return [bytecode, ...contracts.map((contract) => [contract.target, contract.deploymentTransaction().hash])];
  },

  async "attaching, calling and reading back"(ethers) {
    const linked = await deployLinked(ethers);
    const artifact = await hre.artifacts.readArtifact("Linked");
    const seen = [];
    for (const contract of [
      await ethers.getContractAt("Linked", linked),
      await ethers.getContractAt(artifact.abi, linked.target, (await ethers.getSigners())[2]),
      await ethers.getContractAtFromArtifact(artifact, linked.target),
    ]) {
      const { hash, logs } = await (await contract.double()).wait();
      seen.push(hash, logs[0].args.value, await contract.value(), await ethers.provider.getBlockNumber());
    }
    return [seen, (await linked.queryFilter("Doubled")).length, await linked.double.estimateGas()];
  },

  async "signing and impersonating"(ethers) {
    const signer = await ethers.getSigner((await ethers.provider.getSigner(1)).address);
    await signer.connect(ethers.provider).sendTransaction({ to: STRANGER, value: ethers.parseEther("1") });
    const { hash } = await (await ethers.getImpersonatedSigner(STRANGER)).sendTransaction({ to: signer, value: 1 });
    const typed = await signer.signTypedData({ name: "A" }, { B: [{ name: "c", type: "uint256" }] }, { c: 1n });
    return [hash, typed, await signer.signMessage("hello"), await ethers.provider.getBalance(signer)];
  },

  async "a revert, with its stack trace and explanation"(ethers) {
    const tally = await ethers.deployContract("Tally");
    await tally.incrementCarelessly();
    const errors = [await failureOf(tally.increment()), await failureOf(tally.increment.staticCall())];
    expect(errors[0].message).to.include("call FHE.allowThis");
    return errors.map(({ message, data, stack }) => [message, data, /at Tally.increment \(.*\)/.exec(stack)[0]]);
  },

  async "listening, and waiting for a block that is mined by hand"(ethers) {
    const linked = await deployLinked(ethers);
    let hear;
    const heard = new Promise((resolve) => (hear = resolve));
    await linked.once("Doubled", hear);
    await rpc("evm_setAutomine", false);
    const receipt = (await linked.double()).wait();
    await new Promise((resolve) => setTimeout(resolve, 20));
    await rpc("evm_mine");
    return [await heard, (await receipt).blockNumber];
  },
};

describe("hre.ethers in a project without hardhat-ethers", () => {
  after(() => rpc("hardhat_reset"));

  for (const [name, use] of Object.entries(USES)) {
    it(`agrees with that plugin in ${name}`, async () => {
      const seen = [];
      for (const ethers of [hre.ethers, createEthers(hre)]) {
        await rpc("hardhat_reset");
        seen.push(await use(ethers));
      }
      expect(seen[1]).to.deep.equal(seen[0]);
    });
  }

  it("has each of that plugin's members", () => {
    expect(Object.keys(createEthers(hre))).to.have.members(Object.keys(hre.ethers));
  });

  it("names a library that is missing or unknown, an abstract contract, and an absent account", async () => {
    const ethers = createEthers(hre);
    for (const [action, text] of [
      [() => ethers.deployContract("Linked", [1]), "an address for: test/solidity/Linked.sol:Doubling."],
      [() => ethers.deployContract("Tally", { libraries: { Doubling: STRANGER } }), "Its libraries are: none."],
      [() => ethers.deployContract("MockTaskManager"), "MockTaskManager is abstract"],
      [() => ethers.provider.getSigner(20), "the network has 20"],
    ])
      expect((await failureOf(action)).message).to.include(text);
  });
});
