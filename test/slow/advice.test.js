const { expect } = require("chai");
const fs = require("node:fs");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");

const read = (file) => fs.readFileSync(require.resolve(`./advice/${file}`), "utf8");
const reportOf = (project) => JSON.parse(project.read("cofhe-report/findings.json"));
const countOf = (output, outcome) => Number(new RegExp(`(\\d+) ${outcome}`).exec(output)?.[1] ?? 0);

/** Writes each line of advice where its message says. */
function mended(source, findings) {
  const lines = source.split("\n");
  const constructor = lines.findIndex((line) => line.includes("constructor("));
  for (const { line, message, fix } of findings.filter((each) => each.fix)) {
    const old = lines[line - 1].replace(/\/\/.*/, "");
    const [, name = "", expression = ""] = /use `(.*?)` in place of `(.*?)`/.exec(message) ?? [];
    if (message.includes("goes in the constructor")) lines[constructor] += fix;
    else if (message.includes("goes in place of")) lines[line - 1] = fix;
    else if (message.includes("goes before")) lines[line - 1] = fix + old.replace(expression, name);
    else lines[line - 1] = old + fix;
  }
  return lines.join("\n");
}

describe("the advice of cofhe:check", function () {
  this.timeout(600_000);

  it("compiles where it says and mends the bug, or else has no line", async () => {
    const [file, source] = ["contracts/Advised.sol", read("Advised.sol")];
    const project = Project.linked().write({ [file]: source, "test/calls.js": read("calls.js") });
    const check = ["cofhe:check", "--explore", "--explore-seconds", "600", ...project.config()];
    const output = await project.hardhatFails(check);
    const { findings } = reportOf(project);
    expect(reportedFindings({ findings })).to.deep.equal(markedFindings(project.directory, "contracts"));
    for (const { contract, line, fix } of findings)
      expect(Boolean(fix), `line ${line}`).to.equal(contract === "Advised");
    expect(countOf(output, "passing"), "only the honest tests").to.equal(2);

    const after = await project.write({ [file]: mended(source, findings) }).hardhatFails(check);
    expect(countOf(after, "passing"), after).to.equal(2 + countOf(output, "failing"));
    expect(reportOf(project).findings.filter(({ contract }) => contract === "Advised")).to.deep.equal([]);
  });

  it("on cofhe-contracts 0.0.13, names the variable that is meant, and none that only has its handle", async () => {
    const source = `// SPDX-License-Identifier: MIT
      pragma solidity ^0.8.25; import "@fhenixprotocol/cofhe-contracts/FHE.sol";
      contract Old {
        euint32 public tally; euint32 public prize; euint32 private unrelated; uint32 public shown;
        function open() external {
          FHE.allowThis(tally = FHE.asEuint32(0));
          FHE.allowThis(unrelated = FHE.asEuint32(0));
          FHE.allowThis(prize = FHE.not(tally));
          FHE.decrypt(tally);
          FHE.decrypt(prize);
        }
        function showTally(euint32 handle) external {
          shown = FHE.getDecryptResult(handle);
        }
        function showPrize(euint32 handle) external {
          shown = FHE.getDecryptResult(handle);
        }
      }`;
    const project = Project.linked(undefined, { "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13" }).write({
      "contracts/Old.sol": source,
      "test/old.js": `const hre = require("hardhat"); const assert = require("node:assert/strict");
        it("shows", async () => {
          const old = await hre.ethers.deployContract("Old");
          await old.open();
          await hre.network.provider.send("evm_increaseTime", [60]);
          await old.showTally(await old.tally());
          await old.showPrize(await old.prize());
          await assert.rejects(old.showPrize(await old.tally()), /wrong handle/);
        });`,
    });
    const check = ["cofhe:check", "--explore", "--explore-seconds", "600", ...project.config()];
    expect(await project.hardhatFails(check)).to.include("1 failing");
    const findings = reportOf(project).findings.toSorted((a, b) => a.line - b.line);
    expect(findings.map(({ fix }) => fix)).to.deep.equal([
      "",
      'require(euint32.unwrap(handle) == euint32.unwrap(prize), "wrong handle");',
    ]);
    expect(findings[0].message).not.to.include("unrelated");
    const output = await project.write({ "contracts/Old.sol": mended(source, findings) }).hardhatFails(check);
    expect(output).to.include("1 passing");
    expect(reportOf(project).findings.map((each) => each.function)).to.deep.equal(["showTally"]);
  });
});
