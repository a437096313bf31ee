// Each kind of project that the package claims, from a plain `npm install` of the packed package.
const { expect } = require("chai");
const fs = require("node:fs");
const { copySources } = require("../../scripts/installed-projects");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const VIEM = ["--config", "viem.config.ts"];
const tsc = (project, ...args) => project.run("node_modules/.bin/tsc", ["--noEmit", ...args]);

function withPiggyBank(project) {
  copySources("fixtures/hardhat3/contracts", project.path("contracts"));
  return project;
}

describe("fixtures/hardhat3", function () {
  this.timeout(240_000);

  it("passes with Mocha and ethers and as Solidity tests, with coverage of its own contract only, and type-checks", async () => {
    const project = Hardhat3Project.installed("hardhat3-ethers");
    expect(await project.hardhat(["test", "--coverage"])).to.include("6 passing (2 solidity, 4 mocha)");
    const coverage = project.read("coverage/lcov.info");
    expect(coverage.match(/^SF:.*/gm)).to.deep.equal(["SF:contracts/PiggyBank.sol"]);
    expect(/^LH:(\d+)/m.exec(coverage)[1]).to.equal(/^LF:(\d+)/m.exec(coverage)[1]);
    project.write({
      "typed.ts": `import { network } from "hardhat";
        const { cofhe, ethers } = await network.create();
        const alice = await cofhe.client();
        const savings = await alice.wrap(await ethers.deployContract("PiggyBank")).savingsOf(alice);
        export const doubled: bigint = savings * 2n;
        // @ts-expect-error: it is a euint64's value, and no handle
        export const handle: string = savings;`,
    });
    await tsc(project);
  });

  it("passes with node:test and viem, in a project with no hardhat-ethers, and type-checks", async () => {
    const project = Hardhat3Project.installed("hardhat3-viem");
    expect(fs.existsSync(project.path("node_modules/@nomicfoundation/hardhat-ethers"))).to.equal(false);
    expect(await project.hardhat(["test", ...VIEM])).to.include("6 passing (2 solidity, 4 nodejs)");
    project.write({
      "wrong.ts": `import hre from "hardhat";
        const { cofhe, viem, ...others } = await hre.network.create();
        // @ts-expect-error: this project has no ethers
        others.ethers;
        // @ts-expect-error: it is on the connection
        hre.cofhe;
        // @ts-expect-error: a euint64 takes a number
        (await cofhe.client()).wrap(await viem.deployContract("PiggyBank")).write.deposit([true]);`,
    });
    await tsc(project, "--project", "tsconfig.viem.json");
  });

  it("passes in all three ways on Hardhat 3.8.0", async () => {
    const project = Hardhat3Project.installed("hardhat3-oldest");
    expect(await project.hardhat(["--version"])).to.equal("3.8.0\n");
    expect(await project.hardhat(["test"])).to.include("6 passing (2 solidity, 4 mocha)");
    expect(await project.hardhat(["test", "nodejs", ...VIEM])).to.include("4 passing");
  });
});

describe("with @cofhe/sdk and viem", function () {
  this.timeout(240_000);

  it("runs a script written for @cofhe/hardhat-3-plugin, and type-checks", async () => {
    const project = withPiggyBank(Hardhat3Project.installed("hardhat3-sdk"));
    expect(await project.hardhat(["run", "scripts/round-trip.ts"])).to.include("round trip done");
    await tsc(project);
  });

  it("runs on Hardhat 2, and type-checks under Hardhat's own tsconfig", async () => {
    const project = withPiggyBank(Project.installed("hardhat2-plain"));
    expect(await project.hardhat(["run", "scripts/round-trip.ts"])).to.include("round trip done");
    await tsc(project);
  });
});

describe("the wrong form for the Hardhat in use", () => {
  const RIGHT = 'import cofhe from "hardhat-cofhe"; export default defineConfig({ plugins: [cofhe] });';

  it("on Hardhat 3: an import that is not listed, or a require", async () => {
    const project = Hardhat3Project.on("hardhat3-viem");
    project.write({ "hardhat.config.js": 'import "hardhat-cofhe"; import "hardhat-cofhe/solcjs"; export default {};' });
    expect(await project.hardhat(["clean"])).to.match(/`plugins` array[^]*- hardhat-cofhe\n +- hardhat-cofhe.solcjs/);
    for (const plugin of ['require("hardhat-cofhe")', 'require("hardhat-cofhe").default']) {
      project.write({
        "hardhat.config.js": `import { createRequire } from "node:module"; const require = createRequire(import.meta.url);
          export default { plugins: [${plugin}] };`,
      });
      expect(await project.hardhatFails(["clean"])).to.include(RIGHT);
    }
    expect(await project.hardhat(["clean", ...project.config({}, { plugins: [] })])).to.equal("");
  });

  it("on Hardhat 3: hre.cofhe, or an export that takes Hardhat 2's environment", async () => {
    const project = Hardhat3Project.on("hardhat3-viem");
    await project.script(
      `import * as exported from "hardhat-cofhe";
       assert.throws(() => hre.cofhe, /const { cofhe } = await network.create\\(\\)/);
       for (const name of ["deployMocks", "isPermittedCofheEnvironment", "cofhejs_initializeWithHardhatSigner", "mock_withLogs",
         "mock_setLoggingEnabled", "getFixedMockContract", "localcofheFundAccount", "localcofheFundWalletIfNeeded"]) {
         await assert.rejects(async () => exported[name](hre), new RegExp(name + " is for Hardhat 2. On Hardhat 3, write: .*(cofhe\\\\.|cofhe:)"));
       }`,
      project.config({}, { plugins: [] }),
    );
  });

  it("on Hardhat 2: a plugins list, while an ES import keeps every export", async () => {
    const project = Project.linked(undefined, {}, Project.installed("hardhat2-plain").path("node_modules"));
    project.write({
      "hardhat.config.ts": 'import cofhe from "hardhat-cofhe"; export default { plugins: [cofhe] };',
      "tsconfig.json": '{ "compilerOptions": { "esModuleInterop": true } }',
      "listed.config.js": 'module.exports = { plugins: [require("hardhat-cofhe")] };',
    });
    for (const args of [[], ["--config", "listed.config.js"]])
      expect(await project.hardhatFails(["clean", ...args])).to.match(/on Hardhat 2.*write: import "hardhat-cofhe";/);
    await project.script(
      `const [imported, required] = [await import("hardhat-cofhe"), require("hardhat-cofhe")];
       assert.equal(imported.default, required);
       assert.deepEqual(Object.keys(required).filter((name) => !(name in imported)), []);`,
      project.config(),
    );
  });
});

describe("npm's solc", function () {
  this.timeout(240_000);
  const LARGE = {
    "contracts/Large.sol": `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n${"// padding\n".repeat(130_000)}contract Large {}\n`,
  };

  it("compiles more than it can take in one piece, on both Hardhats", async () => {
    const second = Project.linked(undefined, {}, Project.installed("hardhat2-plain").path("node_modules"));
    for (const project of [second, Hardhat3Project.on("hardhat3-ethers")]) {
      await project.write(LARGE).hardhat(["compile", ...project.config()]);
      expect(JSON.parse(project.read("artifacts/contracts/Large.sol/Large.json")).bytecode).to.match(/^0x6080/);
    }
  });

  it("is asked for by its install command, on Hardhat 3 only when something is compiled", async () => {
    const project = Hardhat3Project.on("hardhat3-ethers").write(LARGE);
    const config = project.config({ solidity: "0.8.25" });
    await project.hardhat(["clean", ...config]);
    expect(await project.hardhatFails(["build", ...config])).to.include("--save-exact solc@0.8.25");
  });
});
