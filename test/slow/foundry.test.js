const { expect } = require("chai");
const { keccak256 } = require("ethers");
const fs = require("node:fs");
const { CODE } = require("../../dist/generated/code");
const { MOCK_ADDRESSES } = require("../../dist/mocks/names");
const { withAnvil } = require("../support/anvil");
const { BEFORE_FORK, setUpLiveCofhe } = require("../support/forked-network");
const { Project } = require("../support/project");

const FORGE_STD = "forge-std/=node_modules/@layerzerolabs/toolbox-foundry/lib/forge-std/";
const source = (file) => fs.readFileSync(require.resolve(file));

describe("Foundry", function () {
  this.timeout(300_000);
  let project;
  before(() => (project = Project.installed("foundry")));

  /** Each test's result by name. */
  async function forgeTest(args = [], env = {}) {
    const { output } = await project.start("node", ["forge.js", "test", "--json", "-vv", ...args], env).done;
    const report = output.split("\n").find((line) => line.startsWith("{"));
    if (report === undefined) throw new Error(output);
    return Object.assign({}, ...Object.values(JSON.parse(report)).map((suite) => suite.test_results));
  }
  const failures = (results) =>
    Object.fromEntries(
      Object.entries(results)
        .filter(([, { status }]) => status !== "Success")
        .map(([name, { reason }]) => [name, reason]),
    );

  it("passes the fixture's tests, with the optimizer off and without via-IR", async () => {
    expect(JSON.parse(await project.run("node", ["forge.js", "config", "--json"]))).to.include({
      isolate: true,
      optimizer: false,
      via_ir: false,
    });
    expect(await project.run("npm", ["test"])).to.include("7 tests passed, 0 failed");
  });

  it("names the setting when tests are not isolated", async () => {
    const reasons = Object.values(failures(await forgeTest([], { FOUNDRY_ISOLATE: "false" })));
    expect(reasons).not.to.be.empty;
    for (const reason of reasons) expect(reason).to.include("set isolate = true");
  });

  for (const contracts of ["@fhenixprotocol/cofhe-contracts", "cofhe-contracts-0.0.13"]) {
    it(`has every helper beside forge-std, on ${contracts}`, async () => {
      project.write({
        "more/Helpers.t.sol": fs.readFileSync(require.resolve("./foundry/Helpers.t.sol")),
        "more/Savings.t.sol": project.read("test/Savings.t.sol"),
      });
      const remappings = [`@fhenixprotocol/cofhe-contracts/=node_modules/${contracts}/`, FORGE_STD];
      const results = await forgeTest(
        remappings.flatMap((remapping) => ["--remappings", remapping]),
        {
          FOUNDRY_TEST: "more",
          MOCKS: Object.values(MOCK_ADDRESSES).join(),
          CODE_HASHES: Object.keys(MOCK_ADDRESSES)
            .map((name) => keccak256(CODE[name]))
            .join(),
        },
      );
      expect(Object.keys(results)).to.have.length(13);
      expect(failures(results)).to.deep.equal({
        "testWrongHandle()":
          "assertHashValue: expected 1, but the handle is zero: this encrypted variable was never initialised",
        "testWrongValue()": "the seven: expected 8, but the handle holds 7",
      });
      expect(results["testStorageLogsAndSignedResults()"].decoded_logs[0]).to.match(/^├ FHE\.asEuint32 +\| 7 /);
    });
  }

  it("runs today's protocol with CoFheTestBase, on a library that has no InE… structs", async () => {
    project.write({
      "today-tests/Today.t.sol": source("./foundry/Today.t.sol"),
      ...Object.fromEntries(
        ["FHE", "Box", "Sharing"].map((name) => [`today/${name}.sol`, source(`../solidity/today/${name}.sol`)]),
      ),
    });
    const remappings = ["@fhenixprotocol/cofhe-contracts/=today/", FORGE_STD];
    const results = await forgeTest(
      remappings.flatMap((remapping) => ["--remappings", remapping]),
      { FOUNDRY_TEST: "today-tests", FOUNDRY_SRC: "today" },
    );
    expect(Object.keys(results)).to.have.length(9);
    expect(failures(results)).to.deep.equal({ "testWrongBatch()": "CoFheTest: one proof holds at most 2048 bits" });
  });

  for (const elsewhere of [false, true]) {
    it(`keeps the grants and results of a fork whose task manager is ${elsewhere ? "elsewhere" : "at the fixed address"}`, () =>
      withAnvil([], async ({ url, provider }) => {
        await setUpLiveCofhe(provider, { elsewhere });
        project.write({ "fork-tests/Fork.t.sol": source("./foundry/Fork.t.sol") });
        const { granted, revealed, holder } = BEFORE_FORK;
        const env = { FOUNDRY_TEST: "fork-tests", GRANTED: granted, PUBLIC: revealed, HOLDER: holder };
        const outcome = async (args, more) =>
          (await forgeTest(["--remappings", FORGE_STD, ...args], { ...env, ...more }))["testGrantsAndResultsHold()"]
            .status;
        expect([
          await outcome(["--fork-url", url]),
          await outcome([], { SELECT_FORK: url }),
          await outcome([]),
        ]).to.deep.equal(["Success", "Success", "Failure"]);
      }));
  }
});
