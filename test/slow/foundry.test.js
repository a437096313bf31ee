const { expect } = require("chai");
const fs = require("node:fs");
const { TASK_MANAGER_ADDRESS } = require("hardhat-cofhe");
const { freePort, httpProvider, Project } = require("../support/project");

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
    expect(await project.run("npm", ["test"])).to.include("6 tests passed, 0 failed");
  });

  it("names the setting when tests are not isolated", async () => {
    const reasons = Object.values(failures(await forgeTest([], { FOUNDRY_ISOLATE: "false" })));
    expect(reasons).to.have.length(1);
    expect(reasons[0]).to.include("set isolate = true");
  });

  for (const contracts of ["@fhenixprotocol/cofhe-contracts", "cofhe-contracts-0.0.13"]) {
    it(`has every helper beside forge-std, on ${contracts}`, async () => {
      project.write({
        "more/Helpers.t.sol": fs.readFileSync(require.resolve("./foundry/Helpers.t.sol")),
        "more/Savings.t.sol": project.read("test/Savings.t.sol"),
      });
      const remappings = [
        `@fhenixprotocol/cofhe-contracts/=node_modules/${contracts}/`,
        "forge-std/=node_modules/@layerzerolabs/toolbox-foundry/lib/forge-std/",
      ];
      const results = await forgeTest(
        remappings.flatMap((remapping) => ["--remappings", remapping]),
        { FOUNDRY_TEST: "more" },
      );
      expect(Object.keys(results)).to.have.length(11);
      expect(failures(results)).to.deep.equal({
        "testWrongHandle()": "CoFheTest: the handle is zero, so this encrypted variable was never initialised",
        "testWrongValue()": "the seven: expected 8, but the handle holds 7",
      });
      expect(results["testStorageLogsAndSignedResults()"].decoded_logs[0]).to.match(/^├ FHE\.asEuint32 +\| 7 /);
    });
  }

  describe("Anvil", () => {
    async function onAnvil(args, use) {
      const port = await freePort();
      const binary = `node_modules/@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}/bin/anvil`;
      const anvil = await project.start(binary, ["--port", String(port), ...args]).waitFor(/Listening on/);
      const counter = Project.installed("counter");
      const url = `http://127.0.0.1:${port}`;
      counter.write({
        "anvil.config.ts": counter
          .read("hardhat.config.ts")
          .replace("solidity:", `networks: { anvil: { url: "${url}" } }, solidity:`),
      });
      await use(counter, ["--config", "anvil.config.ts", "--network", "anvil"], httpProvider(url)).finally(() =>
        anvil.stop(),
      );
    }

    it("gets the mocks from the deploy task, passes the counter's tests and has its reverts explained", () =>
      onAnvil([], async (counter, network, provider) => {
        await counter.hardhat(["task:cofhe-mocks:deploy", ...network]);
        expect(
          await provider.request({ method: "eth_getCode", params: [TASK_MANAGER_ADDRESS, "latest"] }),
        ).not.to.equal("0x");
        expect(await provider.request({ method: "eth_blockNumber" })).to.equal("0x0");
        expect(await counter.hardhat(["test", ...network])).to.include("7 passing");
        await counter.script(
          `const counter = await (await hre.ethers.deployContract("Counter")).waitForDeployment();
           const stranger = await hre.cofhe.client((await hre.ethers.getSigners())[1]);
           await assert.rejects(counter.reset(await stranger.encrypt(require("hardhat-cofhe").Encryptable.uint32(1))), /Counter .* verified this one/);
           assert.equal((await hre.cofhe.mocks.trace((await counter.increment()).wait())).depth, 1);
           assert.match(await hre.cofhe.mocks.explain(counter.count()), /FHE.add/);`,
          network,
        );
      }));

    it("is refused before Cancun", () =>
      onAnvil(["--hardfork", "shanghai"], async (counter, network) => {
        expect(await counter.hardhatFails(["task:cofhe-mocks:deploy", ...network])).to.include(
          'Set the hardfork to "cancun"',
        );
      }));
  });
});
