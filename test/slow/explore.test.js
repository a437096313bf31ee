const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../../scripts/root");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const reportOf = (project) => JSON.parse(project.read("cofhe-report/findings.json"));
const explore = (seconds) => ["cofhe:check", "--explore", "--explore-seconds", seconds];
const EXPLORE = explore("600");

function withCases(project) {
  fs.cpSync(path.join(ROOT, "test/solidity/explore"), project.path("contracts/explore"), { recursive: true });
  return project.write({
    "contracts/today/FHE.sol": read("test/solidity/today/FHE.sol"),
    "happy-paths.cjs": read("test/check/happy-paths.js"),
  });
}

function expectMarked(project) {
  const report = reportOf(project);
  expect(project.read("cofhe-report/findings.sarif")).not.to.include("Some tests failed");
  expect(reportedFindings(report)).to.deep.equal(markedFindings(project.directory, "contracts/explore"));
  expect([report.notChecked, report.notExplored]).to.deep.equal([[], []]);
}

describe("cofhe:check --explore, at length", function () {
  this.timeout(600_000);

  describe("on Hardhat 2", () => {
    let project;
    before(() => {
      project = withCases(Project.linked());
      project.write({
        "test/paths.js": read("test/check/explore-scenarios.js").replace("./happy-paths", "../happy-paths.cjs"),
      });
    });

    it("finds the same via IR, behind proxies", async () => {
      const settings = { evmVersion: "cancun", viaIR: true, optimizer: { enabled: true } };
      await project.hardhatFails([...EXPLORE, ...project.config({ solidity: { version: "0.8.28", settings } })], {
        BEHIND_PROXY: "1",
      });
      expectMarked(project);
    });

    it("finds the same without the optimizer in a parallel run, and nothing without --explore", async () => {
      await project.hardhatFails([...EXPLORE, "--parallel", ...project.config({}, { name: "hardhat.config.js" })]);
      expectMarked(project);
      expect(await project.hardhat(["cofhe:check", "--strict"])).to.match(/^0 findings in/m);
    });

    it("says what it did not explore when the budget runs out", async () => {
      const { output } = await project.startHardhat([...explore("0.001"), "--grep", "^Paths"]).done;
      const subjects = reportOf(project).notExplored.map(({ subject }) => subject);
      expect(subjects).to.include.members(["Raffle.claim", "wrapped-value at contracts/explore/HappyPaths.sol:30"]);
      expect(output).to.match(/Not explored\n.*the budget ran out[^]*\d+ not explored/);
    });

    it("keeps its work out of a test's timeout", async () => {
      // The trials that wait must run before the snapshot is restored, and here they take longer than the test may.
      project.write({
        "slow-trials.js": `const hre = require("hardhat");
          const { Trial } = require(require.resolve("hardhat-cofhe").replace("index.js", "check/engines/trials/trial.js"));
          const { run } = Trial.prototype;
          Trial.prototype.run = async function (...args) {
            await new Promise((resolve) => setTimeout(resolve, 2500));
            return run.apply(this, args);
          };
          let cash, owner;
          before(async () => {
            [[owner], cash] = [await hre.ethers.getSigners(), await hre.ethers.deployContract("Cash")];
            await cash.issue(owner, 5);
          });
          it("copies", async function () {
            this.timeout(2000);
            const snapshot = await hre.network.provider.send("evm_snapshot");
            await cash.copy(await cash.held(owner));
            await hre.network.provider.send("evm_revert", [snapshot]);
          });`,
      });
      expect(await project.hardhatFails([...EXPLORE, "slow-trials.js"]))
        .to.match(/1 passing[^]*unchecked-handle {2}in Cash.copy/)
        .and.not.include("failing");
    });

    it("falls silent when its advice is followed", async () => {
      await project.hardhatFails([...EXPLORE, "--grep", "^Paths"]);
      const file = "contracts/explore/HappyPaths.sol";
      const lines = project.read(file).split("\n");
      for (const { rule, line, fix } of reportOf(project).findings) {
        const old = lines[line - 1].replace(/\/\/.*/, "");
        lines[line - 1] =
          {
            "wrapped-value": fix + old.replace("FHE.asEuint64(amount)", "moved"),
            // The token does not let its caller use the answer yet, so the advice has no line.
            "ignored-outcome": `amount = ${old}`,
            "lost-reader": old + fix,
            "replayed-result": `require(!settled); settled = true; ${old}`,
          }[rule] ?? fix + old;
      }
      const mended = lines
        .join("\n")
        .replace("uint64 public announced;", "$& bool private settled;")
        .replace("moved), msg.sender);\n    }", "moved), msg.sender); FHE.allowTransient(moved, msg.sender); }");
      expect(await project.write({ [file]: mended }).hardhat([...EXPLORE, "--grep", "^Paths"])).to.match(
        /5 passing[^]*^0 findings/m,
      );
    });
  });

  for (const [runner, plugin, installed, imports, hooks] of [
    ["Mocha", "hardhat-mocha", "hardhat3-ethers", "", "globalThis"],
    ["node:test", "hardhat-node-test-runner", "hardhat3-oldest", 'import * as runner from "node:test";', "runner"],
  ]) {
    it(`finds the same on Hardhat 3 with ${runner}`, async () => {
      const project = withCases(Hardhat3Project.on(installed)).write({
        "contracts/explore/Relay.sol": "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;",
        "test/paths.js": `${imports} import { network } from "hardhat"; import paths from "../happy-paths.cjs";
          paths(${hooks}, () => network.create());`,
      });
      const config = project.config({}, { plugins: ["@nomicfoundation/hardhat-ethers", `@nomicfoundation/${plugin}`] });
      expect(await project.hardhatFails([...explore("soon"), ...config]))
        .to.include('--explore-seconds is "soon"')
        .and.not.include("passing");
      await project.hardhatFails([...EXPLORE, ...config]);
      expectMarked(project);
      expect(reportOf(project).findings.find((each) => each.function === "burn").tests).to.deep.equal(["Paths burns"]);
    });
  }
});
