const { expect } = require("chai");
const hre = require("hardhat");
const { Encryptable } = require("hardhat-cofhe");
const { Oracle } = require("../../dist/check/engines/calls/oracle");
const { Risks } = require("../../dist/check/engines/calls/risks");
const { sendSteps } = require("../../dist/check/engines/calls/witnesses");
const { Branches } = require("../../dist/check/engines/calls/world/branches");
const { World } = require("../../dist/check/engines/calls/world/world");
const { tryOtherInputs } = require("../../dist/check/engines/inputs/other-inputs");
const { reportOf } = require("../../dist/check/report/report");
const { witnessText } = require("../../dist/check/report/witness-text");
const { Collector } = require("../../dist/check/model/collector");
const { RULES } = require("../../dist/check/rules");
const { projectSources } = require("../../dist/sources/project-sources");
const { rpc } = require("../support/chain");
const { makeUpCalls } = require("../support/made-up-calls");

const saved = (witness) => JSON.parse(JSON.stringify(witness));

describe("a witness", () => {
  let results, findings, owner, cash;

  before(async () => {
    await rpc("hardhat_reset");
    const test = async (provider) => {
      owner = await provider.getSigner();
      for (const name of ["Purse", "Tickets", "Sale"]) await hre.ethers.deployContract(name, [], owner);
      cash = await hre.ethers.deployContract("Cash", [], owner);
      await cash.issue(owner, 50);
      await cash.burn(await (await hre.cofhe.client()).encrypt(Encryptable.uint64(10n)));
      await cash.copy(await cash.held(owner));
    };
    ({ results } = await makeUpCalls(hre, test));
    ({ findings } = reportOf(results, []));
  });

  after(() => rpc("hardhat_reset"));

  it("is JSON, and its candidate can cross a thread", () => {
    expect(new Set(findings.map(({ witness }) => witness.start.kind))).to.have.all.keys("transaction", "test");
    for (const finding of findings) {
      expect(saved(finding.witness)).to.deep.equal(finding.witness);
      expect(structuredClone(finding)).to.deep.equal(finding);
    }
  });

  it("has a test's call with its arguments, and what is changed in it", async () => {
    const collector = new Collector();
    await tryOtherInputs(results.questions, { rules: RULES, collector, deadline: Infinity });
    const { witness } = reportOf(collector.results, []).findings.find((each) => each.function === "burn");
    const call = { sender: owner.address.toLowerCase(), function: "Cash.burn" };
    expect(witness.steps).to.have.length(1);
    expect(witness.steps[0]).to.deep.include({
      ...call,
      target: cash.target.toLowerCase(),
      arguments: [{ kind: "input", type: 5, word: "10" }],
      value: "0",
    });
    expect(witness.changes).to.have.length(1);
    expect(witness.changes[0]).to.include({ ...call, kind: "input", value: "51", was: "10" });
    expect(witnessText(saved(witness)).when).to.match(
      /^with 51 for the input at .* from 0xf39F…2266 \(10 in the test\)$/,
    );
  });

  it("shows its finding again from a saved copy, in a new world", async () => {
    const sources = projectSources(hre.config.paths);
    const madeUp = findings.filter(({ witness, foundBy }) => witness.start.kind === "test" && foundBy !== "inputs");
    expect(madeUp.map(({ rule }) => rule)).to.include.members(["open-secret", "shared-handle", "replayed-result"]);
    for (const { key, witness } of madeUp) {
      const { start } = saved(witness);
      const { genesis, blocks: all } = structuredClone(results.ends[start.end]);
      const blocks = all.filter(({ header }) => Number(header.number) < (start.before?.block ?? Infinity));
      const end = { start, genesis, blocks };
      const world = await World.on(end.genesis, new Branches(sources));
      const calls = await sendSteps(saved(witness), blocks, world);
      const oracle = new Oracle(world, RULES, new Risks(RULES), {});
      const last = (await oracle.judge(end, calls, 0, () => true)).at(-1);
      const [again] = Object.values(last.results.findings[key]);
      expect(again.witness.steps, key).to.deep.equal(witness.steps);

      // Equal calls are the same calls, so the world does not make them again.
      const made = world.madeUp;
      await world.goTo([...end.blocks, ...calls.map((call) => ({ ...call, args: [...call.args] }))]);
      expect(world.madeUp).to.have.ordered.members(made);
    }
  });
});
