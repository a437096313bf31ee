const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const { INSTALL_LOG, QUICK_STARTS, withManagers } = require("../../scripts/quick-starts");
const { ROOT } = require("../../scripts/root");
const { freePort, Project } = require("../support/project");
const { HEARS_ONLY_NEW_EVENTS } = require("../support/listening");
const { quickStart } = require("../support/readme");

/** The major version of each copy of a package, however deep it lies. */
function majorsOf(name, root) {
  const manifests = fs
    .readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.name === "package.json" && entry.parentPath.endsWith(path.join("node_modules", name)))
    .map((entry) => require(path.join(entry.parentPath, entry.name)));
  return [...new Set(manifests.map(({ version }) => parseInt(version)))];
}

describe("the README's quick start", () => {
  for (const [name, { manager, hardhat, folder = "", without }] of Object.entries(QUICK_STARTS)) {
    it(`installs one Hardhat with no warning about peers, and passes, in ${name}`, async () => {
      const root = Project.installed(name).directory;
      const project = new Project(path.join(root, folder)).write(quickStart(hardhat));
      expect(project.read(INSTALL_LOG)).not.to.match(/ERESOLVE|peer/i);
      expect(majorsOf("hardhat", root)).to.deep.equal([hardhat]);
      expect(majorsOf("@nomicfoundation/hardhat-ethers", root)).to.deep.equal(without ? [] : [hardhat + 1]);
      const runner = manager === "npm" ? "npx" : manager;
      expect(await project.run(runner, ["hardhat", "test"], withManagers())).to.include("1 passing");
      // Listening is what loads the shipped hardhat-ethers' own dependencies.
      if (without) await project.script(HEARS_ONLY_NEW_EVENTS);
    });
  }
});

describe("in this repository", () => {
  it("Yarn 4 starts the chain, with no install of its own", async () => {
    const job = new Project(ROOT).start("yarn", ["chain", "--port", String(await freePort())], withManagers());
    await job.waitFor(/CoFHE mocks are on/);
    await job.stop();
    expect(fs.existsSync(path.join(ROOT, "yarn.lock"))).to.equal(false);
  });
});

describe("a Foundry project", () => {
  it("gets no Hardhat, and can still use the exports and the command", async () => {
    const project = Project.installed("foundry-plain");
    expect(majorsOf("hardhat", project.directory)).to.deep.equal([]);
    expect(fs.existsSync(project.path("node_modules/@nomicfoundation"))).to.equal(false);
    expect(await project.run("node_modules/.bin/cofhe-errors", ["0x118cdaa7"])).to.include("OwnableUnauthorized");
    project.write({
      "use.mjs": `import assert from "node:assert/strict";
        import { createRequire } from "node:module";
        import * as imported from "hardhat-cofhe";
        import { createClient } from "hardhat-cofhe/client";
        assert.equal(typeof createClient, "function");
        for (const { Encryptable, deployMocks } of [imported, createRequire(import.meta.url)("hardhat-cofhe")]) {
          assert.equal(Encryptable.uint32(5n).data, 5n);
          await assert.rejects(deployMocks({}), /deployMocks needs Hardhat.*npm install --save-dev hardhat/);
        }
        assert.throws(() => imported.default.id, /The plugin hardhat-cofhe needs Hardhat/);`,
    });
    await project.run(process.execPath, ["use.mjs"]);
  });

  it("lends its copy to no Hardhat project in silence", async () => {
    const project = Project.linked(undefined, { "hardhat-cofhe": null });
    const name = "node_modules/hardhat-cofhe";
    fs.symlinkSync(Project.installed("foundry-plain").path(name), project.path(name));
    expect(await project.hardhatFails(["clean", ...project.config()])).to.include(
      "cannot reach this project's Hardhat",
    );
  });
});

describe("a Hardhat 2 package in a workspace", () => {
  it("gets hre.ethers when the hardhat-ethers in reach is Hardhat 3's", () => {
    const project = Project.linked(undefined, { "@nomicfoundation/hardhat-ethers": null });
    const name = "node_modules/@nomicfoundation/hardhat-ethers";
    fs.symlinkSync(Project.installed("hardhat3-ethers").path(name), project.path(name));
    return project.script("assert.equal((await hre.ethers.getSigners()).length, 20);", project.config());
  });
});
