const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { ROOT } = require("../../scripts/root");
const { launchBrowser } = require("../support/browser");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");
const { markedSeverities, reportedSeverities } = require("../support/severities");

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const reportOf = (project) => JSON.parse(project.read("cofhe-report/findings.json"));
const CONTRACTS = { "contracts/Severities.sol": read("test/solidity/severity/Severities.sol") };
const SCENARIOS = read("test/check/severity-scenarios.js");

describe("severity, at length", function () {
  this.timeout(600_000);

  describe("on Hardhat 2", () => {
    let project;
    before(() => {
      // Backwards, and every other test in another process.
      const half = (rest) =>
        SCENARIOS.replace("Object.entries(TESTS)", `$&.filter((_, index) => index % 2 === ${rest}).reverse()`);
      project = Project.linked().write({ ...CONTRACTS, "test/even.js": half(0), "test/odd.js": half(1) });
      project.config({ mocha: { jobs: 2 } }, { name: "hardhat.config.js" });
    });

    it("is the same in another order, in parallel and without the optimizer", async () => {
      await project.hardhatFails(["cofhe:check", "--explore", "--explore-seconds", "600", "--parallel"]);
      expect(reportedSeverities(reportOf(project))).to.deep.equal(markedSeverities());
    });

    it("has an index that leads to each finding, and fits a phone", async () => {
      const browser = await launchBrowser();
      try {
        const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
        await page.goto(pathToFileURL(project.path("cofhe-report/index.html")).href);
        await page.locator(".index a", { hasText: "Mint.send" }).click();
        expect(await page.locator(".finding[open]:has(:target) h3").innerText()).to.match(
          /^\d+\s+low\s+wrapped-value\s+Mint.send/,
        );
        await page.locator(".index a").nth(4).click();
        await page.locator(".finding:has(:target) a", { hasText: "Next" }).click();
        expect(await page.locator(".finding[open]:has(:target) .number").innerText()).to.equal("6");
        expect(await page.evaluate("document.documentElement.scrollWidth")).to.equal(375);
      } finally {
        await browser.close();
      }
    });

    it("is the same without --explore, and --fail-on passes only what is below it", async () => {
      const dials = ["cofhe:check", "--grep", "dials", "--fail-on"];
      expect(await project.hardhat([...dials, "high"])).to.include("Every finding is below --fail-on high");
      await project.hardhatFails([...dials, "medium"]);
      await project.hardhatFails(["cofhe:check"]);
      const found = reportedSeverities(reportOf(project));
      expect(markedSeverities()).to.include.members(found);
      expect(new Set(found.map((each) => each.split(" ")[1]))).to.have.keys("high", "medium", "low");
    });

    it("tells a position from a role when both are given in one block", async () => {
      project.write({
        "one-block.js": `const { ethers, network } = require("hardhat");
          it("passes two gates", async () => {
            const [, alice] = await ethers.getSigners();
            const gates = await ethers.deployContract("Gates");
            const client = await require("hardhat").cofhe.client(alice);
            await network.provider.send("evm_setAutomine", [false]);
            await gates.initialize({ gasLimit: 1e6 });
            await gates.appoint(alice, 2, { gasLimit: 1e6 });
            await gates.connect(alice).join({ gasLimit: 1e6 });
            await network.provider.send("evm_mine");
            await network.provider.send("evm_setAutomine", [true]);
            await client.wrap(gates).byTrader(9n);
            await client.wrap(gates).byMinter(255n);
          });`,
      });
      await project.hardhatFails(["cofhe:check", "one-block.js"]);
      expect(reportOf(project).findings.map((each) => `${each.function} ${each.severity}`)).to.deep.equal([
        "byTrader high",
        "byMinter low",
      ]);
    });
  });

  it("sets what fails on Hardhat 3, where any finding does by default", async () => {
    const project = Hardhat3Project.on("hardhat3-ethers").write({
      ...CONTRACTS,
      "test/drain.js": `import { network } from "hardhat";
        it("drains", async () => (await (await network.create()).ethers.deployContract("MockCashbook")).drain(9));`,
    });
    const plugins = ["@nomicfoundation/hardhat-ethers", "@nomicfoundation/hardhat-mocha"];
    const check = ["cofhe:check", ...project.config({}, { plugins })];
    expect(await project.hardhatFails(check)).to.match(/1 passing[^]*1 finding \(1 low\)/);
    await project.hardhat([...check, "--fail-on", "MEDIUM"]);
  });
});
