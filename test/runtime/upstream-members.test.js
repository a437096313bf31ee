const { expect } = require("chai");
const hre = require("hardhat");
const plugin = require("hardhat-cofhe");
const { freshChain } = require("../support/chain");
const { failureOf } = require("../support/output");

describe("members kept for @cofhe/hardhat-plugin", () => {
  it("adjusts a receipt's gas by nothing", async () => {
    const { tally } = await freshChain("Tally");
    const sent = await tally.increment();
    const { gasUsed } = await sent.wait();
    expect(hre.cofhe.getAdjustedGasUsed(await sent.wait())).to.equal(gasUsed);
    expect(hre.cofhe.getAdjustedGasBreakdown({ gasUsed })).to.deep.equal({
      gasUsed,
      mockGas: 0n,
      adjustedGasUsed: gasUsed,
      mockGasEvents: 0,
    });
    expect(() => hre.cofhe.getAdjustedGasUsed(sent)).to.throw("is not a receipt");
  });

  it("subtracts what Fhenix's own task manager reports, down to zero", () => {
    const topics = [hre.ethers.id("MockGasConsumed(uint256)")];
    expect([plugin.MOCK_GAS_CONSUMED_TOPIC]).to.deep.equal(topics);
    const report = (address) => ({ address, topics, data: hre.ethers.toBeHex(300, 32) });
    const logs = [plugin.TASK_MANAGER_ADDRESS, plugin.ACL_ADDRESS, plugin.TASK_MANAGER_ADDRESS].map(report);
    expect(plugin.mock_getAdjustedGasBreakdown({ gasUsed: 1000, logs })).to.deep.equal({
      gasUsed: 1000n,
      mockGas: 600n,
      adjustedGasUsed: 400n,
      mockGasEvents: 2,
    });
    expect(plugin.mock_getAdjustedGasUsed({ gasUsed: 500n, logs })).to.equal(0n);
  });

  it("finds a mock by its artifact, at the address that it has here", async () => {
    await freshChain();
    const artifact = { contractName: "MockTaskManager", isFixed: true, fixedAddress: `0x${"5000".padStart(40, "0")}` };
    expect(await (await plugin.getFixedMockContract(hre, artifact)).acl()).to.equal(plugin.ACL_ADDRESS);
    expect((await failureOf(plugin.getFixedMockContract(hre, { contractName: "TestBed" }))).message).to.include(
      'no mock named "TestBed"',
    );
    const names = ["MockACL", "MockThresholdNetwork", "Tally", "TestBed", "toString"];
    expect(await Promise.all(names.map((name) => hre.artifacts.artifactExists(name)))).to.deep.equal([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  it("says that there is no TestBed", async () => {
    expect((await failureOf(hre.cofhe.mocks.getTestBed())).message).to.include("There is no TestBed");
  });
});
