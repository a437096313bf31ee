const { expect } = require("chai");
const hre = require("hardhat");
const plugin = require("hardhat-cofhe");
const { freshChain } = require("../support/chain");
const { captureOutput, failureOf } = require("../support/output");

const { ethers, cofhe } = hre;

describe("the earlier plugins' functions", () => {
  const ok = (data) => ({ success: true, data, error: null });
  const failed = {
    success: false,
    data: null,
    error: Object.assign(new Error("An internal error", { cause: new Error("no permit") }), { code: "INTERNAL" }),
  };

  it("judge results, and show the underlying error", async () => {
    for (const part of ["INTERNAL", "internal error", "no permit"])
      await cofhe.expectResultError(Promise.resolve(failed), part);
    expect(plugin.expectResultValue(ok(5n), 5)).to.equal(5n);
    expect(plugin.expectResultPartialValue(ok({ a: 1, b: 2 }), { a: 1 })).to.deep.equal({ a: 1, b: 2 });
    expect(() => plugin.expectResultSuccess(failed)).to.throw("INTERNAL: An internal error, caused by no permit");
    expect(() => plugin.expectResultError(failed, "other")).to.throw(
      'failed with "other", but it failed with INTERNAL',
    );
    expect(() => plugin.expectResultError(ok(1), "")).to.throw("but it succeeded");
    expect(() => plugin.expectResultValue(ok(5n), 6n)).to.throw("expected the result 6n, but got 5n");
    expect(() => plugin.expectResultPartialValue(ok({ a: 1 }), { a: 2 })).to.throw("includes { a: 2 }");
    expect(() => plugin.expectResultSuccess(Promise.resolve())).to.throw("is an await missing?");
  });

  it("read plaintexts through an ethers provider, and switch logs", async () => {
    const { tally } = await freshChain("Tally");
    const { lines } = await captureOutput(async () => {
      await plugin.mock_withLogs(hre, "one", () => tally.increment());
      await plugin.mock_setLoggingEnabled(hre, true, "two");
      await tally.increment();
      await plugin.mock_setLoggingEnabled(hre, false);
      await tally.increment();
    });
    expect(lines.filter((line) => line.includes("FHE.add"))).to.have.length(2);
    expect(await plugin.mock_getPlaintext(ethers.provider, await tally.count())).to.equal(3n);
    const exists = (handle) => plugin.mock_getPlaintextExists(ethers.provider, handle);
    expect([await exists(tally.count()), await exists(0n), await exists(123n)]).to.deep.equal([true, false, false]);
    expect(["MOCK", "LOCAL", "TESTNET"].map(cofhe.isPermittedEnvironment)).to.deep.equal([true, false, false]);
  });

  it("fund accounts", async () => {
    const { address } = ethers.Wallet.createRandom();
    expect((await failureOf(hre.run(plugin.TASK_COFHE_USE_FAUCET, { address: "0x12" }))).message).to.include(
      "is not an address",
    );
    expect((await failureOf(hre.run(plugin.TASK_COFHE_USE_FAUCET))).message).to.include("--address");
    for (let round = 0; round < 2; round++) await plugin.localcofheFundWalletIfNeeded(hre, address.toLowerCase());
    expect((await plugin.localcofheFundAccount(hre, address, "0.5")).status).to.equal(1);
    await captureOutput(() => hre.run(plugin.TASK_COFHE_USE_FAUCET, { address }));
    expect(await ethers.provider.getBalance(address)).to.equal(ethers.parseEther("20.5"));
  });
});
