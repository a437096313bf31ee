const { expect } = require("chai");
const hre = require("hardhat");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { freshChain, rpc } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

describe("installing the mocks again", () => {
  const deploy = () =>
    captureOutput(() => hre.run("task:cofhe-mocks:deploy", { deployTestBed: true })).then(({ error }) =>
      expect(error).to.equal(undefined),
    );

  it("keeps state and settings, mines nothing and compiles nothing", async () => {
    const { tally } = await freshChain("Tally");
    await tally.increment();
    const taskManager = await hre.cofhe.mocks.getMockTaskManager();
    await taskManager.setVerifierSigner(hre.ethers.ZeroAddress);
    const block = await rpc("eth_blockNumber");
    const { action } = hre.tasks.compile;
    hre.tasks.compile.action = () => expect.fail("compiled");
    await deploy().finally(() => (hre.tasks.compile.action = action));
    await hre.cofhe.mocks.expectPlaintext(tally.count(), 1n);
    expect([await taskManager.verifierSigner(), await rpc("eth_blockNumber")]).to.deep.equal([
      hre.ethers.ZeroAddress,
      block,
    ]);
  });

  it("leaves the user's own code at the task manager's address, and asks it for plaintexts", async () => {
    await freshChain();
    // It answers 1 to every call.
    await rpc("hardhat_setCode", TASK_MANAGER_ADDRESS, "0x60015f5260205ff3");
    await deploy();
    expect(await hre.ethers.provider.getCode(TASK_MANAGER_ADDRESS)).to.equal("0x60015f5260205ff3");
    expect(await hre.cofhe.mocks.getPlaintext(0x0400n)).to.equal(1n);
  });

  it("has them back before a request that overlaps a reset, and survives a reset that fails", async () => {
    const [, code] = await Promise.all([rpc("hardhat_reset"), rpc("eth_getCode", TASK_MANAGER_ADDRESS, "latest")]);
    expect(code).not.to.equal("0x");
    await failureOf(rpc("hardhat_reset", "not an object"));
    expect(await (await hre.cofhe.mocks.getMockTaskManager()).exists()).to.equal(true);
  });

  it("answers getContractAt for the names that the earlier plugins compiled", async () => {
    for (const name of ["TaskManager", "MockTaskManager"])
      expect(await (await hre.ethers.getContractAt(name, TASK_MANAGER_ADDRESS)).exists()).to.equal(true);
    expect((await failureOf(hre.artifacts.readArtifact("Absent"))).message).to.include("HH700");
  });
});
