const { expect } = require("chai");
const { keccak256, toBeHex } = require("ethers");
const fs = require("node:fs");
const { CODE } = require("../../dist/generated/code");
const { MOCK_ADDRESSES } = require("../../dist/mocks/names");
const { withAnvil } = require("../support/anvil");
const { BEFORE_FORK, setUpLiveCofhe } = require("../support/forked-network");
const {
  EVERY_BASE,
  expectExplained,
  failures,
  remap,
  runForgeTests,
  solidity,
  todaysSources,
} = require("../support/forge");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const FORGE_STD = "forge-std/=node_modules/@layerzerolabs/toolbox-foundry/lib/forge-std/";

// Solidity tests reach the task manager through a proxy, and get a verifier and a decrypter with more functions.
const UNCHANGED = Object.keys(MOCK_ADDRESSES).filter((name) => !/TaskManager|Verifier|Decrypter/.test(name));

describe("Foundry", function () {
  this.timeout(300_000);
  let project;
  before(() => (project = Project.installed("foundry")));

  const forgeTest = (args, env) => runForgeTests(project, args, env);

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
        "more/Helpers.t.sol": solidity("Helpers.t.sol"),
        "more/Savings.t.sol": project.read("test/Savings.t.sol"),
      });
      const remappings = [`@fhenixprotocol/cofhe-contracts/=node_modules/${contracts}/`, FORGE_STD];
      const results = await forgeTest(remap(remappings), {
        FOUNDRY_TEST: "more",
        MOCKS: UNCHANGED.map((name) => MOCK_ADDRESSES[name]).join(),
        CODE_HASHES: UNCHANGED.map((name) => keccak256(CODE[name])).join(),
        TASK_MANAGER_HASH: keccak256(CODE.MockTaskManager),
      });
      expect(Object.keys(results)).to.have.length(17);
      expect(failures(results)).to.deep.equal({
        "testWrongHandle()":
          "assertHashValue: expected 1, but the handle is zero: this encrypted variable was never initialised",
        "testWrongReader()": `assertHashNotAllowed: ${toBeHex(1, 20)} may read the handle, as anyone may`,
        "testWrongStranger()": `assertHashAllowed: ${toBeHex(1, 20)} may not read the handle`,
        "testWrongSecret()": "assertHashNotAllowed: the handle is zero: this encrypted variable was never initialised",
        "testWrongValue()": "the seven: expected 8, but the handle holds 7",
      });
      expect(results["testStorageLogsAndSignedResults()"].decoded_logs[0]).to.match(/^├ FHE\.asEuint32 +\| 7 /);
    });
  }

  it("runs today's protocol with CoFheTestBase, on a library that has no InE… structs", async () => {
    project.write({
      "today-tests/Today.t.sol": solidity("Today.t.sol"),
      ...todaysSources("today"),
    });
    const remappings = ["@fhenixprotocol/cofhe-contracts/=today/", FORGE_STD];
    const results = await forgeTest(remap(remappings), { FOUNDRY_TEST: "today-tests", FOUNDRY_SRC: "today" });
    expect(Object.keys(results)).to.have.length(9);
    expect(failures(results)).to.deep.equal({ "testWrongBatch()": "CoFheTest: one proof holds at most 2048 bits" });
  });

  it("passes the example of docs/foundry.md, and with its changes on today's protocol", async () => {
    const page = fs.readFileSync(require.resolve("../../docs/foundry.md"), "utf8").split("## Find the bugs")[0];
    const blocks = (language) => page.match(new RegExp(`(?<=\`{3}${language}\n)[^]*?(?=\`{3})`, "g"));
    const { version } = JSON.parse(project.read("node_modules/@fhenixprotocol/cofhe-contracts/package.json"));
    expect(blocks("sh")[0]).to.include(`cofhe-contracts@${version} `);
    const run = async ([contract, test], remappings) => {
      project.write({ "page/src/Counter.sol": contract, "page/test/Counter.t.sol": test });
      const results = await forgeTest(remap(remappings), { FOUNDRY_SRC: "page/src", FOUNDRY_TEST: "page/test" });
      expect(results["testAdds()"]).to.include({ status: "Success" });
    };
    await run(blocks("solidity"), [FORGE_STD]);

    const side = (hunk, mark) => hunk.match(new RegExp(`(?<=^[${mark}]).*`, "gm")).join("\n");
    const changed = blocks("diff").map((diff, index) =>
      diff
        .split("\n\n")
        .reduce((text, hunk) => text.replace(side(hunk, "-"), side(hunk, "+")), blocks("solidity")[index]),
    );
    project.write(todaysSources("today"));
    await run(changed, ["@fhenixprotocol/cofhe-contracts/=today/", FORGE_STD]);
  });

  it("lets a test compute by itself, and still catches a contract that forgets FHE.allowThis", async () => {
    project.write({
      "own-tests/EveryBase.sol": solidity("EveryBase.sol"),
      "own-tests/OwnBase.t.sol": solidity("OwnBase.t.sol"),
    });
    const results = await forgeTest(remap([FORGE_STD]), { FOUNDRY_TEST: "own-tests", ISOLATED: "true" });
    expect(Object.keys(results)).to.have.length(EVERY_BASE + 10);
    expect(failures(results)).to.have.keys("testWrongForgetfulContract()", "testWrongZone()");
    expectExplained(results["testWrongForgetfulContract()"]);
    // The catalogue goes on to name a setting of the Hardhat plugin.
    expect(results["testWrongZone()"]).to.deep.include({
      reason: "InvalidSecurityZone(1, 0, 0)",
      decoded_logs: [
        "CoFHE reverted with InvalidSecurityZone. The security zone is outside the range that the task manager serves.",
        "Fix: Use a zone in that range.",
      ],
    });
    expect(results["testPassesOnAValidatorsRevert()"].decoded_logs.join()).to.include("npx cofhe-errors");
  });

  for (const elsewhere of [false, true]) {
    it(`keeps the grants and results of a fork whose task manager is ${elsewhere ? "elsewhere" : "at the fixed address"}`, () =>
      withAnvil([], async ({ url, provider }) => {
        await setUpLiveCofhe(provider, { elsewhere });
        project.write({ "fork-tests/Fork.t.sol": solidity("Fork.t.sol") });
        const { granted, revealed, holder } = BEFORE_FORK;
        const env = { FOUNDRY_TEST: "fork-tests", GRANTED: granted, PUBLIC: revealed, HOLDER: holder };
        const run = (args, more) => forgeTest(["--remappings", FORGE_STD, ...args], { ...env, ...more });
        const runs = [
          await run(["--fork-url", url]),
          await run([], { SELECT_FORK: url }),
          await run([], { SELECT_LATER: url }),
        ];
        const outcomes = runs.map((results) => results["testGrantsAndResultsHold()"].status);
        expect(outcomes).to.deep.equal(["Success", "Success", "Failure"]);
        expect(runs[2]["testAForkThatIsSelectedLater()"]).to.include({ status: "Success", reason: null });
        expect(runs[2]["testAForkThatTheConstructorSelects()"]).to.include({ status: "Success", reason: null });
      }));
  }
});

describe("Solidity tests on Hardhat 3", function () {
  this.timeout(300_000);

  it("compute by themselves, and show a mock's revert by name, with its cause and fix", async () => {
    const project = Hardhat3Project.on("hardhat3-ethers").write({
      "test/EveryBase.sol": solidity("EveryBase.sol"),
      "test/OwnBase.t.sol": solidity("OwnBase.t.sol"),
    });
    const config = project.config({ test: { solidity: { isolate: true } } });
    const output = await project.hardhatFails(["test", "solidity", ...config], { ISOLATED: "true" });
    expect(output)
      .to.include(`${EVERY_BASE + 8} passing`)
      .and.include("2 failing");
    expect(output).to.match(/Error: ACLNotAllowed\(\d+.*, 0x[0-9a-fA-F]{40}\)/);
    expect(output).to.include("Error: InvalidSecurityZone(1, 0, 0)");
    expect(output).to.include("Fix: Call FHE.allowThis(value)").and.not.include("Warning");
  });
});
