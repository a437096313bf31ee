const { expect } = require("chai");
const hre = require("hardhat");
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

  it("says that there is no TestBed", async () => {
    expect((await failureOf(hre.cofhe.mocks.getTestBed())).message).to.include("There is no TestBed");
  });
});
