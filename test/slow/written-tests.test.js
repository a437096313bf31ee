const { expect } = require("chai");
const fs = require("node:fs");
const { CASES, sourcesOf } = require("../../bench/recall/cases");
const { RULES } = require("../../dist/check/rules");
const { cofheCheck, forgeProject, runWitnesses } = require("../support/forge-project");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");
const { wrongTests } = require("../support/written-tests");

const read = (file) => fs.readFileSync(require.resolve(`./written/${file}`), "utf8");
const EXPLORE = ["cofhe:check", "--explore", "--explore-seconds", "600", "--calls", "0"];
const SHAPES = { "contracts/Shapes.sol": read("Shapes.sol"), "scenarios.cjs": read("scenarios.js") };
const findingsIn = (project) => JSON.parse(project.read("cofhe-report/findings.json")).findings;

/** A case of each rule, in forms that take turns. */
const samples = (shift) =>
  [...new Set(CASES.map(({ rule }) => rule))].map((rule, index) => {
    const forms = CASES.filter((each) => each.rule === rule);
    return forms[(11 * index + shift) % forms.length];
  });

const PROJECTS = {
  "Hardhat 2"() {
    const { contracts, tests } = sourcesOf(samples(0));
    const project = Project.linked().write({
      ...contracts,
      "test/all.js": `const hre = require("hardhat"); const { ethers } = hre; require("../scenarios.cjs")(hre); ${tests}`,
    });
    project.config({}, { name: "hardhat.config.js" });
    return project;
  },
  "Hardhat 3"() {
    const { contracts, tests } = sourcesOf(samples(5));
    const project = Hardhat3Project.on("hardhat3-ethers").write({
      ...contracts,
      "test/all.js": `import { network } from "hardhat"; import scenarios from "../scenarios.cjs";
        const connection = await network.create(); const { ethers } = connection; scenarios(connection); ${tests}`,
    });
    const plugins = ["@nomicfoundation/hardhat-ethers", "@nomicfoundation/hardhat-mocha"];
    project.config({}, { name: "hardhat.config.js", plugins });
    return project;
  },
};

describe("the tests that --explore writes", function () {
  this.timeout(600_000);

  const found = {};

  for (const [name, create] of Object.entries(PROJECTS)) {
    describe(`on ${name}`, () => {
      let project, output, findings;
      const findingOf = (contract) => findings.find((each) => each.contract === contract);

      before(async () => {
        project = create().write(SHAPES);
        output = await project.hardhatFails(EXPLORE);
        expect(output).not.to.match(/\d failing/);
        findings = found[name] = findingsIn(project);
      });

      it("fail on each rule's bug, and pass on its sound twin", async () => {
        const own = findings.filter(({ contract }) => contract !== "Planted");
        expect([...new Set(own.map(({ rule }) => rule))]).to.have.members(
          RULES.flatMap(({ id, invariant }) => (invariant ? [] : id)),
        );
        expect(await wrongTests(project, own, { hasTwins: true })).to.deep.equal([]);
      });

      it("deploy by name, with no address, handle or call that they do not need", () => {
        const text = project.read(findingOf("Payroll").repro.file);
        expect(text.match(/(?<=deployContract\(")\w+/g)).to.deep.equal(["Fees", "Payroll", "Front"]);
        expect(text).to.include(".pay(signers[1], 4200n, 30n)").and.not.include("setMotto");
        expect(text).not.to.match(/"0x[\da-f]{40}"|"0x[\da-f]{64}"/i);
      });

      it("are named in each output, which says why a finding has none", () => {
        const why = "none, as it uses a contract at 0x1212…1212 that no transaction of its test deploys, as on a fork";
        for (const text of [output, project.read("cofhe-report/findings.sarif")])
          expect(text)
            .to.include("Repro: cofhe-report/tests/Payroll-show-open-secret.test.js")
            .and.include(`Repro: ${why}`);
        expect(project.read("cofhe-report/index.html")).to.include("has no open-secret").and.include(why);
      });
    });
  }

  describe("under forge", () => {
    const cases = samples(0);
    const BUGGY = /(?<=import \{|type\(|contracts\/)(Case[\dx]+|Payroll|Raffle|Club|Casino|Desk|Bank|Shelf)\b/g;
    const isCase = ({ file }) => /Case\d/.test(file);
    let project, findings;

    before(async () => {
      const names = cases.flatMap(({ name }) => [name, `${name}Sound`]);
      project = forgeProject().write({
        ...sourcesOf(cases).contracts,
        "contracts/today/FHE.sol": read("../../solidity/today/FHE.sol"),
        "contracts/Shapes.sol": read("Shapes.sol"),
        "contracts/ForgeShapes.sol": read("ForgeShapes.sol"),
        "test/Shapes.t.sol": read("Shapes.t.sol"),
        "test/All.t.sol": `// SPDX-License-Identifier: MIT
          pragma solidity ^0.8.25;
          import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
          ${names.map((name) => `import "../contracts/${name}.sol";`).join("\n")}
          contract AllTest is CoFheTest {
            ${names.map((name) => `function test${name}() public { new ${name}(new Usd(), new Coin()); }`).join("\n")}
          }`,
      });
      ({ findings } = (await cofheCheck(project, EXPLORE.slice(1), { FOUNDRY_SRC: "contracts" })).report);
    });

    it("are for the same findings as on Hardhat", () => {
      const summary = ({ file, line, rule, severity, fix }) => `${file}:${line} ${rule} ${severity} ${fix}`;
      expect(findings.map(({ rule }) => rule)).to.include.members(cases.map(({ rule }) => rule));
      expect(findings.filter(isCase).map(summary)).to.have.members(found["Hardhat 2"].filter(isCase).map(summary));
    });

    it("fail on each rule's bug and pass on its sound twin, where a stored value or a grant shows the harm", async () => {
      const expected = {};
      for (const { rule, repro } of findings.filter((each) => each.repro.file)) {
        const text = project.read(repro.file);
        const [own, twin] = ["", "twin-"].map((start) => repro.file.replace("cofhe-report/tests/", `both/${start}`));
        project.write({ [own]: text, [twin]: text.replace(BUGGY, "$&Sound") });
        expected[own] = RULES.find(({ id }) => id === rule).consequence;
        expected[twin] = "passes";
      }
      expect(Object.keys(expected).join())
        .to.match(/Desk-show/)
        .and.match(/Bonds-buy/)
        .and.match(/Shelf-show/)
        .and.match(/failed-assert/);
      expect(await runWitnesses(project, "both")).to.deep.equal(expected);
      // No call needs that wait while the bug is there.
      expect(project.read("both/Draws-claim-replayed-result.t.sol")).to.include("Witness.setClock(259201, 1)");
      const unwritten = findings.filter(({ repro }) => !repro.file).map(({ rule }) => rule);
      expect([...new Set(unwritten)]).to.deep.equal(["unused-comparison"]);
    });
  });

  describe("in a project of ES modules on Hardhat 2", () => {
    let project;
    before(async () => {
      project = Project.linked().write({
        ...SHAPES,
        "package.json": '{ "type": "module" }',
        "test/all.js": 'import hre from "hardhat"; import scenarios from "../scenarios.cjs"; scenarios(hre);',
        "cofhe-report/tests/Payroll-show-open-secret.test.js": "// My own.",
      });
      project.config({}, { name: "hardhat.config.cjs" });
      await project.hardhatFails([...EXPLORE, "--grep", "^Payroll$"]);
    });

    it("are modules too", async () =>
      expect(await wrongTests(project, findingsIn(project), { hasTwins: true })).to.deep.equal([]));

    it("go with their report, and leave a file of the user's", async () => {
      const files = () => fs.readdirSync(project.path("cofhe-report/tests"));
      expect(files()).to.include("Payroll-show-open-secret-2.test.js");
      await project.hardhat(["cofhe:check", "--grep", "^Payroll$"]);
      expect(files().map((file) => project.read(`cofhe-report/tests/${file}`))).to.deep.equal(["// My own."]);
    });
  });
});
