const { expect } = require("chai");
const typescript = require("typescript");
const { Project } = require("../support/project");
const { NAMES_EVERY_REVERT } = require("../support/recorded-reverts");

/** The counter as a plain JavaScript project on the packages of `parent`. Inside it, Hardhat would take its config. */
function inJavaScript(parent, { plugin = "hardhat-cofhe", contracts = "@fhenixprotocol/cofhe-contracts" } = {}) {
  const packages = {
    typescript: null,
    "ts-node": null,
    "hardhat-cofhe": null,
    [plugin]: plugin,
    "@fhenixprotocol/cofhe-contracts": contracts,
  };
  const project = Project.linked(undefined, packages, parent.path("node_modules"));
  const test = typescript.transpile(parent.read("test/counter.test.ts"), {
    module: "commonjs",
    target: "es2022",
    esModuleInterop: true,
  });
  project.write({
    "hardhat.config.js": `require("${plugin}"); require("${plugin}/solcjs"); module.exports = { solidity: { version: "0.8.28", settings: { evmVersion: "cancun" } } };`,
    "contracts/Counter.sol": parent.read("contracts/Counter.sol"),
    "test/counter.js": test.replace('"hardhat-cofhe"', `"${plugin}"`),
  });
  return project;
}

const passes = async (project) => expect(await project.hardhat(["test"])).to.include("7 passing");

describe("the installed package", () => {
  for (const name of ["counter", "counter-from-git", "counter-oldest-hardhat"]) {
    it(`passes the tests of ${name} in TypeScript and in JavaScript`, async () => {
      const project = Project.installed(name);
      await passes(project);
      await passes(inJavaScript(project));
    });
  }

  it("serves cofhe-contracts 0.0.13 on Hardhat 2.22.19, with Sepolia's handles and explained errors", async () => {
    const project = inJavaScript(Project.installed("counter-oldest-hardhat"), {
      contracts: "cofhe-contracts-0.0.13",
    });
    expect(await project.hardhat(["--version"])).to.equal("2.22.19\n");
    await passes(project);
    await project.script(NAMES_EVERY_REVERT);
    await project.script(`
      const counter = await hre.ethers.deployContract("Counter");
      assert.equal(await counter.count(), 0x62e83fbfdb28600fc2055640374222e623c6707f29b7ac7f3758fc56bcf08400n);
      await counter.increment();
      assert.equal(await counter.count(), 0xf4b982aeb531d1c2fdeb3f64b030656a02036cc6ca7d2155bf4a8e927b210400n);
      const stranger = await hre.cofhe.client((await hre.ethers.getSigners())[1]);
      await assert.rejects(counter.reset(await stranger.encrypt(require("hardhat-cofhe").Encryptable.uint32(1))), /custom error 'InvalidSigner.*Counter .* verified this one/s);`);
  });

  for (const plugin of ["cofhe-hardhat-plugin", "@cofhe/hardhat-plugin"]) {
    it(`passes them under the name ${plugin}`, () => passes(inJavaScript(Project.installed("counter"), { plugin })));
  }

  it("has the cofhe-errors command", async () => {
    expect(
      await Project.installed("counter-from-git").run("node_modules/.bin/cofhe-errors", ["0x118cdaa7"]),
    ).to.include("OwnableUnauthorizedAccount");
  });

  it("type-checks the examples, and its own declarations where neither published client is installed", async () => {
    for (const name of ["counter", "confidential-token"])
      await Project.installed(name).run("node_modules/.bin/tsc", ["--noEmit"]);
    const project = Project.installed("confidential-token");
    for (const module of ["node16", "commonjs"]) {
      const { output } = await project.start("node_modules/.bin/tsc", [
        "--noEmit",
        "--skipLibCheck",
        "false",
        "--module",
        module,
      ]).done;
      expect(
        output.split("\n").filter((line) => /^(node_modules\/hardhat-cofhe|test|hardhat\.config)/.test(line)),
      ).to.deep.equal([]);
    }
  });

  it("passes the confidential token's tests", async () => {
    expect(await Project.installed("confidential-token").hardhat(["test"])).to.include("19 passing");
  });
});
