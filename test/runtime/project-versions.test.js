const { expect } = require("chai");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { projectConfig } = require("../../dist/runtime/config");
const { warnOfRetiredContracts } = require("../../dist/runtime/networks/deployment");
const { captureOutput } = require("../support/output");
const { Project } = require("../support/project");

/** The root of a project in a workspace that has installed this package. */
function rootWith(name, version) {
  const workspace = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "workspace-")));
  if (version) workspace.write({ [`node_modules/${name}/package.json`]: JSON.stringify({ name, version }) });
  return workspace.path("packages", "app");
}

describe("what follows from the project's packages", () => {
  it("names the share registry of its SDK, unless the config names one", () => {
    const registryFor = (version, given) => projectConfig(given, rootWith("@cofhe/sdk", version)).shareRegistry;
    expect(["0.7.0", "0.8.1", "1.0.1", "0.5.1", undefined].map((version) => registryFor(version))).to.deep.equal([
      "0.7",
      "0.7",
      "1.0",
      "1.0",
      "1.0",
    ]);
    expect(registryFor("0.7.0", { shareRegistry: "1.0", gasSummary: true })).to.equal("1.0");
    expect(() => registryFor("0.7.0", { shareRegistry: 1.0 })).to.throw(
      'cofhe.shareRegistry is 1, and takes "0.7" or "1.0"',
    );
  });

  it("warns in one line of cofhe-contracts before 0.2, and points to a page that exists", async () => {
    const linesFor = async (version, mocksDeployVerbosity = "v") => {
      const root = rootWith("@fhenixprotocol/cofhe-contracts", version);
      return (await captureOutput(() => warnOfRetiredContracts({ root, config: { mocksDeployVerbosity } }))).lines;
    };
    for (const version of ["0.0.13", "0.1.5"]) {
      const [line, ...rest] = await linesFor(version);
      expect([line.includes(`${version} is older than 0.2`), fs.existsSync(line.split("See ")[1]), rest]).to.deep.equal(
        [true, true, []],
      );
    }
    for (const args of [["0.2.0-beta.3"], ["0.10.0"], ["1.0.2"], [undefined], ["0.1.3", ""]])
      expect(await linesFor(...args)).to.deep.equal([]);
  });
});
