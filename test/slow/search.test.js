const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { CASES, projectOf, search } = require("../../bench/recall/cases");
const { markedFindings, reportedFindings } = require("../support/findings");
const { Project } = require("../support/project");
const { wrongTests } = require("../support/written-tests");

const read = (file) => fs.readFileSync(path.join(__dirname, file), "utf8");
const reportOf = (project) => JSON.parse(project.read("cofhe-report/findings.json"));
const contracts = (...names) =>
  Object.fromEntries(names.map((name) => [`contracts/search/${name}.sol`, read(`search/${name}.sol`)]));
const EXPLORE = ["cofhe:check", "--explore", "--explore-seconds", "600"];

/** A contract whose every step needs the one before, and that has more of them than the search follows. */
const steps = Array.from(
  { length: 70 },
  (_, at) => `uint done${at + 1}; function step${at}() external { require(done${at} > 0); done${at + 1} = 1; }`,
);
const LONG = `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25; contract Long { uint done0 = 1; ${steps.join(" ")} }`;

describe("the systematic search", function () {
  this.timeout(600_000);

  describe("with no random call at all", () => {
    let project, json;
    const finding = (name) => json.findings.find((each) => each.contract === name);
    const stepsOf = (name) => finding(name).steps.map((step) => step.replace(/0x\w{4}…\w{4}/g, "X"));

    before(async () => {
      project = Project.linked().write({
        ...contracts("Parts", "PlainCredit", "Search", "Proofs"),
        "contracts/today/FHE.sol": read("../solidity/today/FHE.sol"),
        "contracts/Long.sol": LONG,
        "test/scenarios.js": read("search/scenarios.js"),
      });
      const output = await project.hardhatFails([
        ...EXPLORE,
        "--calls",
        "0",
        ...project.config({}, { name: "hardhat.config.js" }),
      ]);
      expect(output).not.to.match(/\d failing/);
      json = reportOf(project);
    });

    it("finds each bug at its line, and nothing in sound code", () => {
      expect(reportedFindings(json)).to.deep.equal(markedFindings(project.directory, "contracts/search"));
    });

    it("writes a test that fails for each, unless `wrap` cannot make its inputs", async () => {
      const wrong = await wrongTests(project, json.findings);
      expect(wrong.map((text) => /(?<=has no test, as the ABI of )\S+/.exec(text)?.[0] ?? text)).to.have.members([
        ...["Encoded.bid", "Encoded.ask"],
        ...["Proofs.first", "Proofs.last", "Proofs.each", "Proofs.paired"],
      ]);
    });

    it("starts in the middle of a test, and says where", () => {
      expect(finding("Finished").witness).to.equal(
        'in the test "Finished", just before its first call of Finished.end',
      );
      expect(stepsOf("Finished")).to.deep.equal(["a stranger calls Finished.remind(X)"]);
      expect(finding("Masked").witness).to.equal('in the test "Masked", just before its first call of Masked.join');
    });

    it("says which tokens it gave, and makes a finding low that takes over a trillion", () => {
      expect(finding("Till").severity).to.equal("high");
      expect(stepsOf("Till").join()).to.include(
        "X, given a balance of 18446744073709551615 in Usd with an allowance for Till, calls Till.deposit(",
      );
      expect(finding("CentTill").lowBecause).to.equal("it takes more than a trillion whole tokens of Cents");
    });

    it("waits for a block, and deploys nothing that the witness does not use", () => {
      expect(finding("Delayed").witness).to.equal("on a fresh chain");
      expect(stepsOf("Delayed")).to.deep.equal([
        "X deploys Delayed(X)",
        "7,199 empty blocks later, X calls Delayed.bid(encrypted 1)",
      ]);
    });

    it("does not take what a caller pays for the harm", () =>
      expect(finding("Shop").message).to.include("changes the storage of Shop again"));

    it("shows a value that is not zero", () => {
      expect(finding("PaysTwice").message).to.match(/pays the sender (?!0 )/);
      expect(finding("Records").message).to.match(/stores the euint64 [1-9]/);
    });

    it("calls dead code dead, and counts a function that only reads a decryption", () => {
      expect(json.notRun.map((each) => `${each.contract}.${each.function}: ${each.reason}`)).to.have.ordered.members([
        "SoundCounts.read: SoundCounts.read reverts with DecryptionResultNotReady at contracts/search/Search.sol:" +
          lineOf("shown = FHE.getDecryptResult"),
        "SoundCounts._keep: it is dead code: nothing calls it",
      ]);
    });

    it("lists a function that only a test could call, and a state that is too far, and leaves the solver nothing", () => {
      expect(json.notExplored.map(({ subject, reason }) => `${subject}: ${reason}`)).to.deep.equal([
        'A function that tests ran, and no made-up call could: SoundCounts.enter reverts with "not signed" at ' +
          `contracts/search/Search.sol:${lineOf('"not signed"')}`,
        "Calls after Long.step64: it takes more than 64 made-up calls to get there",
      ]);
    });

    function lineOf(text) {
      return (
        read("search/Search.sol")
          .split("\n")
          .findIndex((line) => line.includes(text)) + 1
      );
    }
  });

  describe("of ten copies, in a project with no test", () => {
    let project, first;
    const copyOf = (index) => ({
      [`contracts/search/Copy${index}.sol`]: read("search/PlainCredit.sol")
        .replace("contract PlainCredit", `$&${index}`)
        // With calls that revert, their number tells one random search from another.
        .replace("euint64 amount", "require(plain > 2 && to != msg.sender); $&"),
    });
    const explore = async (...args) => (await project.hardhatFails([...EXPLORE, ...args]), reportOf(project));

    before(async () => {
      project = Project.linked().write(contracts("Parts"));
      for (let index = 0; index < 10; index++) project.write(copyOf(index));
      project.config({}, { name: "hardhat.config.js" });
      first = await explore("--workers", "1");
    });

    it("finds ten, on a fresh chain", () => {
      expect(reportedFindings(first)).to.deep.equal(markedFindings(project.directory, "contracts/search"));
      expect(first.findings).to.have.length(10);
      for (const { witness } of first.findings) expect(witness).to.match(/^on a fresh chain, and with/);
    });

    it("gives the same report with three workers", async () => {
      expect(await explore("--workers", "3")).to.deep.equal(first);
    });

    it("makes other calls with another seed, and more with --calls", async () => {
      const [seeded, longer] = [await explore("--seed", "2"), await explore("--calls", "200")];
      expect(seeded.calls.made).not.to.equal(first.calls.made);
      expect(longer.calls.made - first.calls.made).to.be.above(10 * 2 * (200 - 40) * 0.9);
      for (const report of [seeded, longer]) expect(reportedFindings(report)).to.deep.equal(reportedFindings(first));
    });

    it("fails --strict if its calls are cut short", async () => {
      project.write({
        "test/funds.js": `const { cofhe, ethers } = require("hardhat");
          it("funds", async () => (await cofhe.client()).wrap(await ethers.deployContract("PlainCredit0")).fund(1n));`,
      });
      const hurried = ["cofhe:check", "--explore", "--explore-seconds", "0.001"];
      expect(await project.hardhat(hurried)).to.include("Calls that no test made: the budget ran out");
      expect(await project.hardhatFails([...hurried, "--strict"])).to.include("are not cut short");
    });

    it("makes the same calls to a contract whatever else its test deploys", async () => {
      const deploying = (...copies) => `const { ethers } = require("hardhat");
        it("deploys", async () => { for (const copy of [${copies}]) await ethers.deployContract("PlainCredit" + copy); });`;
      const callsWith = async (...copies) => {
        project.write({ "other/deploys.js": deploying(...copies) });
        return (await explore("other/deploys.js")).calls.made;
      };
      expect(await callsWith(2, 1)).to.equal((await callsWith(1)) + (await callsWith(2)));
    });
  });

  it("finds each rule's bug in a sample of the benchmark's forms, and blames no twin", async () => {
    const cases = CASES.filter((_, index) => index % 25 === 0);
    for (const field of ["rule", "storage", "gate", "amounts"])
      expect(new Set(cases.map((each) => each[field])).size).to.equal(new Set(CASES.map((each) => each[field])).size);
    const { results, designs } = await search(projectOf(cases), cases, ["--calls", "0"]);
    expect(results.filter(({ isFound, blamed }) => !isFound || blamed.length > 0)).to.deep.equal([]);
    expect(designs.map(({ blamed }) => blamed)).to.deep.equal([[], [], [], [], []]);
  });
});
