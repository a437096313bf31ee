const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { ROOT } = require("../../scripts/root");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");

const FOLDER = "test/solidity/calls";

describe("the calls that no test made", function () {
  this.timeout(900_000);
  const out = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "report-")));
  let output, json;
  const finding = (name) => json.findings.find((each) => `${each.contract}.${each.function}` === name);
  const stepsOf = (name) => finding(name).steps.map((step) => step.replace(/0x\w{4}…\w{4}/g, "X"));

  before(async () => {
    const args = ["cofhe:check", "test/check/calls-scenarios.js", "--explore", "--explore-seconds", "800"];
    output = await new Project(ROOT).hardhatFails([...args, "--out", out.directory]);
    expect(output)
      .to.match(/\d passing/)
      .and.not.match(/\d failing/);
    json = JSON.parse(out.read("findings.json"));
  });

  it("report each bug under its rule at its line, and nothing in sound code", () => {
    expect(reportedFindings(json)).to.deep.equal(markedFindings(ROOT, FOLDER));
  });

  it("list what may be meant, with the condition that it needs", () => {
    expect(json.toReview.map((each) => `${each.contract}.${each.function}: ${each.because}`)).to.deep.equal([
      "SoundBank.liquidate: as one of the tests does too",
      "SoundMarket.fill: once that account has called offer()",
      "SoundMarket.buy: and pays for it, so see whether the price is right",
      "SoundMarket.take: once that account has called giveAway()",
      "SoundHints.show: once who has called askToBeShown()",
      "SoundHints.publish: as one of the tests does too",
      "SoundAuction.close: once a deadline has passed",
      "Pickpocket.pullByNumber: once that account has called enlist()",
    ]);
  });

  it("run every function that can be reached, and say what stopped the others", () => {
    expect(json.notRun.filter(({ file }) => file.startsWith(FOLDER)).map(({ reason }) => reason)).to.deep.equal([
      "Obstacles.spin was dropped, as it is too large to trace: over 500,000 steps",
      "Obstacles.raise was dropped, as it uses precompile 0x5, which only a chain can run",
      `Obstacles.unlock reverts with Locked at ${FOLDER}/Obstacles.sol:25`,
    ]);
    expect(json.notRun.find(({ contract }) => contract === "Tally").reason).to.include("only some tests ran");
    const { run, runByTests, functions } = json.calls;
    expect(run).to.be.above(4 * runByTests);
    expect(output).to.include(`${run} of ${functions} FHE functions run (${runByTests} by tests)`);
  });

  it("count each call that they drop", () => {
    expect(json.notExplored.map(({ subject }) => subject)).to.deep.equal(
      ["raise", "spin"].map((name) => `A made-up call of Obstacles.${name}`),
    );
    expect(json.notExplored.reduce((sum, { transactions }) => sum + transactions, 0)).to.equal(json.calls.dropped);
    expect(output).to.include(`${json.calls.dropped} calls dropped`);
  });

  it("give the fewest calls, with the plainest arguments and no needless wait", () => {
    expect(finding("Purse.disclose").witness).to.equal('after the test "Untested deploys"');
    expect(stepsOf("Purse.disclose")).to.deep.equal([
      "X calls Purse.open(encrypted 1)",
      "a stranger calls Purse.disclose(X)",
    ]);
    expect(stepsOf("Purse.burn")).to.have.length(1);
    for (const name of ["Purse.quote", "Purse.sendFrom"]) expect(stepsOf(name), name).to.have.length(2);
    // Two steps would do, but lose a ticket for nothing.
    expect(stepsOf("Tickets.leave")).to.have.length(4);
    expect(stepsOf("Sale.settle").join("\n")).to.match(
      /^(X|a stranger) calls Sale.list\(\d+\) with 0.0137 ether\n.*Sale.bid.*\n.* later, .*Sale.close.*\n.*its true signature\)\n.* makes the same call again$/,
    );
  });

  it("grade a wrap by the account that must bring the large number", () => {
    expect(finding("Purse.burn").severity).to.equal("high");
    expect(finding("Treasury.round").lowBecause).to.match(/Treasury.endow, which only a privileged account/);
  });

  it("show the steps in the terminal, in SARIF and on the page", () => {
    const messages = JSON.parse(out.read("findings.sarif")).runs[0].results.map(({ message }) => message.text);
    const page = out.read("index.html");
    for (const [index, { steps }] of json.findings.entries()) {
      for (const [at, step] of steps.entries()) {
        expect(output).to.include(`  ${at + 1}. ${step}\n`);
        expect(messages[index].replace(/\\(?=[[\]])/g, "")).to.include(`\n${at + 1}. ${step}`);
        expect(page.replaceAll("&#39;", "'")).to.include(`<li>${step}</li>`);
      }
    }
    const sample = require("../formats/findings-v1-calls.json");
    expect(json.findings[0]).to.include.keys(Object.keys(sample.findings[0]));
    expect(json.calls).to.include.keys(Object.keys(sample.calls));
  });

  it("add nothing to access.txt, lcov.info or the costs", () => {
    expect(out.read("access.txt"))
      .to.include("SoundBank.liquidate")
      .and.not.match(/Purse|SoundBank.seize/);
    const untested = json.selects.filter(({ file }) => file.endsWith("Untested.sol"));
    expect(untested.map((select) => select.true + select.false)).to.deep.equal([0]);
    const [costs] = /<h2 id="costs?">[^]*?<\/table>/.exec(out.read("index.html").replaceAll("<wbr>", ""));
    expect(costs).to.include("SoundBank.liquidate").and.not.include("Purse");
  });
});

describe("a contract that no test deploys", function () {
  this.timeout(900_000);
  let project, json;

  before(async () => {
    project = Project.linked().write({
      "contracts/calls/Undeployed.sol": fs.readFileSync(path.join(ROOT, "test/solidity/Undeployed.sol"), "utf8"),
      "test/mines.js": `it("mines", async () => {
        const [from, to] = await require("hardhat").ethers.getSigners();
        await from.sendTransaction({ to });
      });`,
    });
    // To name the folder of all tests is to leave none out.
    await project.hardhatFails(["cofhe:check", "test", "--explore", "--explore-seconds", "800", ...project.config()]);
    json = JSON.parse(project.read("cofhe-report/findings.json"));
  });

  it("gets the contract that it casts an address to, that one's approval, and its initialiser's call", () => {
    expect(reportedFindings(json)).to.deep.equal(markedFindings(project.directory, "contracts/calls"));
    expect(json.notRun).to.deep.equal([]);
  });

  it("gets a proxy, if it cannot be initialised without one", () => {
    const { steps } = json.findings.find(({ contract }) => contract === "Pantry");
    expect(steps.map((step) => step.replace(/^0x\S+ /, ""))).to.deep.equal([
      "deploys Pantry()",
      "deploys a proxy for it",
      "calls Pantry.initialize()",
      "calls Pantry.take(encrypted 1)",
    ]);
  });
});
