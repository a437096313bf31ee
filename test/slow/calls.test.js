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

const FILE = "contracts/calls/Untested.sol";
const UNTESTED = read("test/solidity/calls/Untested.sol");
const DEPLOYS = `it("deploys", async () => {
  for (const name of ["Purse", "Tickets", "Sale"]) {
    const contract = await ethers.deployContract(name);
    if (process.env.BEHIND_PROXY) await ethers.deployContract("Relay", [contract]);
  }
});`;
const ON_HARDHAT_2 = 'const { ethers } = require("hardhat");\n';

/** The same contracts, on the same lines, with each input as a handle and a proof. */
const withTodaysInputs = UNTESTED.replace(
  /FHE.sol";/,
  '$& import {externalEuint32, externalEuint64, Impl as Today} from "../today/FHE.sol";',
).replace(
  /InEuint(\d+) calldata amount([^]*?)FHE.asEuint\1\(amount\)/g,
  (_, bits, between) =>
    `externalEuint${bits} amount, bytes calldata proof${between}` +
    `euint${bits}.wrap(Today.verifyOne(externalEuint${bits}.unwrap(amount), ${bits === "32" ? 4 : 5}, proof))`,
);

/** With decryption as cofhe-contracts 0.0.13 has it. */
const withOldDecryption = UNTESTED.replace(/FHE.allowPublic/g, "FHE.decrypt")
  .replace("bytes32 id, uint64 price, bytes calldata signature", "bytes32 id")
  .replace(
    /require\(lots\[id\].isClosed && .*?;/,
    "require(lots[id].isClosed); uint64 price = FHE.getDecryptResult(lots[id].best);",
  );

async function expectMarked(project, args, env) {
  const output = await project.hardhatFails([...EXPLORE, ...args], env);
  const report = reportOf(project);
  expect(reportedFindings(report), output).to.deep.equal(markedFindings(project.directory, "contracts/calls"));
  expect([report.notRun, report.notChecked, report.notExplored]).to.deep.equal([[], [], []]);
  expect(report.calls).to.include({ runByTests: 0 }).and.have.property("run").above(12);
  return report;
}

describe("the calls that no test made, at length", function () {
  this.timeout(600_000);

  const onHardhat2 = (source, packages) =>
    Project.linked(undefined, packages).write({ [FILE]: source, "test/deploys.js": ON_HARDHAT_2 + DEPLOYS });

  describe("on contracts that a test only deploys", () => {
    let project;
    before(
      () => (project = onHardhat2(UNTESTED).write({ "contracts/Relay.sol": read("test/solidity/explore/Relay.sol") })),
    );

    it("find the same each time, and in a parallel run", async () => {
      const config = project.config({}, { name: "hardhat.config.js" });
      const [first, second] = [await expectMarked(project, config), await expectMarked(project, ["--parallel"])];
      // An id that hashes the time differs from run to run.
      const stepsIn = ({ findings }) => findings.map(({ steps }) => steps.join().replace(/\(0x\w+…\w+/g, "("));
      expect([stepsIn(second), second.calls]).to.deep.equal([stepsIn(first), first.calls]);
    });

    it("go through proxies", async () => {
      const { findings } = await expectMarked(project, [], { BEHIND_PROXY: "1" });
      expect(findings.flatMap(({ steps }) => steps).join()).not.to.include("Relay");
    });

    it("deploy what no test does", async () => {
      project.write({ "test/deploys.js": ON_HARDHAT_2 + DEPLOYS.replace('"Purse", ', "") });
      const { findings } = await expectMarked(project, []);
      expect(findings.find(({ rule }) => rule === "open-secret").steps[0]).to.match(/ deploys Purse\(\)$/);
      project.write({ "test/deploys.js": ON_HARDHAT_2 + DEPLOYS });
    });

    it("say that time ran out", async () => {
      const output = await project.hardhat(explore("0.001"));
      expect(output).to.match(/Not explored\n {2}Calls that no test made: the budget ran out/);
      expect(output).to.match(/Purse.open\n +the budget ran out/);
    });

    it("fall silent when their advice is followed", async () => {
      const lines = UNTESTED.split("\n");
      for (const { rule, line, fix } of (await expectMarked(project, [])).findings) {
        const old = lines[line - 1];
        lines[line - 1] = {
          "open-secret": fix + old,
          "unchecked-handle": fix + old,
          "wrapped-value": fix + old.replace("FHE.asEuint64(amount)", "moved"),
          // These three have their advice in words.
          "open-spend": `require(from == msg.sender || isOperator[from][msg.sender]); ${old}`,
          "shared-handle": "tickets[++count] = Ticket(out, msg.sender);",
          "replayed-result": `require(!isSettled[id]); isSettled[id] = true; ${old}`,
        }[rule];
      }
      const mended = lines
        .join("\n")
        .replace(
          "mapping(euint64 => address) private payee;",
          "struct Ticket { euint64 out; address payee; } mapping(uint256 => Ticket) tickets; uint256 count;",
        )
        .replace("mapping(bytes32 => Lot) private lots;", "$& mapping(bytes32 => bool) isSettled;");
      expect(await project.write({ [FILE]: mended }).hardhat(EXPLORE)).to.match(/^0 findings .* 14 of 14 FHE/m);
    });
  });

  it("find the same via IR", () => {
    const [project, settings] = [
      onHardhat2(UNTESTED),
      { evmVersion: "cancun", viaIR: true, optimizer: { enabled: true } },
    ];
    return expectMarked(project, project.config({ solidity: { version: "0.8.28", settings } }));
  });

  for (const [name, viaIR] of [
    ["with the optimizer", false],
    ["via IR", true],
  ]) {
    it(`name the line that refused them, ${name}`, async () => {
      const source = read("test/solidity/Refusals.sol");
      const project = Project.linked().write({
        "contracts/Refusals.sol": source,
        "test/deploys.js": `${ON_HARDHAT_2}it("deploys", () => ethers.deployContract("Refusals"));`,
      });
      const settings = { evmVersion: "cancun", viaIR, optimizer: { enabled: true } };
      await project.hardhat([...EXPLORE, ...project.config({ solidity: { version: "0.8.28", settings } })]);
      const marked = source.split("\n").flatMap((line, index) => (line.endsWith("// stops") ? index + 1 : []));
      const entries = reportOf(project).notRun.filter((each) => each.function !== "_set");
      expect(entries.map(({ reason }) => Number(/:(\d+)$/.exec(reason)?.[1]))).to.deep.equal(marked);
    });
  }

  it("find the same with the inputs of cofhe-contracts 0.2", async () => {
    const project = onHardhat2(withTodaysInputs).write({
      "contracts/today/FHE.sol": read("test/solidity/today/FHE.sol"),
    });
    const { findings } = await expectMarked(project, project.config());
    expect(findings.find(({ rule }) => rule === "open-secret").steps[0]).to.include("open(encrypted 1, the proof)");
  });

  it("find the same on cofhe-contracts 0.0.13", () => {
    const project = onHardhat2(withOldDecryption, { "@fhenixprotocol/cofhe-contracts": "cofhe-contracts-0.0.13" });
    return expectMarked(project, project.config());
  });

  for (const [runner, plugin, installed, imports] of [
    ["Mocha", "hardhat-mocha", "hardhat3-ethers", ""],
    ["node:test", "hardhat-node-test-runner", "hardhat3-oldest", 'import { it } from "node:test";'],
  ]) {
    it(`find the same on Hardhat 3 with ${runner}`, () => {
      const connection = 'import { network } from "hardhat"; const { ethers } = await network.create();';
      const project = Hardhat3Project.on(installed).write({
        [FILE]: UNTESTED,
        "test/deploys.js": imports + connection + DEPLOYS,
      });
      const plugins = ["@nomicfoundation/hardhat-ethers", `@nomicfoundation/${plugin}`];
      return expectMarked(project, project.config({}, { plugins }));
    });
  }

  it("advise no comparison with the variable that a handle of their own choice came from", async () => {
    const project = Project.linked().write({
      "test/deploys.js": `${ON_HARDHAT_2}it("deploys", () => ethers.deployContract("Board"));`,
      "contracts/Board.sol": `// SPDX-License-Identifier: MIT
        pragma solidity ^0.8.25; import "@fhenixprotocol/cofhe-contracts/FHE.sol";
        contract Board {
          euint32 private noise; uint32 public shown;
          function stir() external { FHE.allowPublic(noise = FHE.randomEuint32()); }
          function show(euint32 handle, uint32 value, bytes calldata signature) external {
            require(FHE.verifyDecryptResult(handle, value, signature));
            shown = value;
          }
        }`,
    });
    await project.hardhatFails([...EXPLORE, ...project.config()]);
    const [{ rule, fix, message }, ...others] = reportOf(project).findings;
    expect([rule, fix, others]).to.deep.equal(["forged-result", "", []]);
    expect(message).not.to.include("noise");
  });
});
