const { expect } = require("chai");
const hre = require("hardhat");
const { printMockGasSummary } = require("hardhat-cofhe");
const { freshChain } = require("../support/chain");
const { captureOutput } = require("../support/output");

const table = async () =>
  (await captureOutput(() => printMockGasSummary(hre))).lines.map((line) => line.split(/ {2,}/));

describe("the gas summary", () => {
  it("has a row for each function that used FHE, through a proxy too", async () => {
    const { notary, signers, overflows } = await freshChain("Notary", "Overflows");
    const roles = await hre.ethers.deployContract("Roles", signers.slice(0, 2));
    const start = roles.interface.encodeFunctionData("isOpen");
    const proxy = roles.attach(await hre.ethers.deployContract("Front", [roles, start]));
    const gas = [];
    for (const [contract, amount] of [
      [roles, 1],
      [roles, 1],
      [proxy, 2],
    ])
      gas.push((await (await contract.book([signers[1].address, amount], false)).wait()).gasUsed);
    await roles.note(5, notary);
    await overflows.divided(6, 2);
    await hre.ethers.deployContract("Newborn", [1]);

    const [columns, ...rows] = await table();
    expect(columns).to.deep.equal([
      "Function",
      "Calls",
      "Least gas",
      "Median",
      "Most",
      "Operations",
      "Depth",
      "Slow operations",
    ]);
    expect(rows.map(([name]) => name)).to.deep.equal(["Overflows.divided", "Roles.book", "Roles.note", "new Newborn"]);
    const sorted = gas.sort((a, b) => Number(a - b)).map((amount) => amount.toLocaleString("en"));
    expect(new Set(sorted).size).to.equal(3);
    expect(rows[1]).to.deep.equal(["Roles.book", "3", ...sorted, "3", "2", "mul euint64"]);
    // A narrow division is not slow.
    expect([rows[0].slice(5), rows[2].slice(5)]).to.deep.equal([
      ["3", "2"],
      ["5", "3", "div euint64"],
    ]);
  });

  it("says so when there is nothing to sum up", async () => {
    await freshChain();
    expect((await table()).join()).to.include("No transaction ran an FHE operation");
  });
});
