const { expect } = require("chai");
const fs = require("node:fs");
const path = require("node:path");
const {
  EVERY_BASE,
  expectExplained,
  failures,
  remap,
  runForgeTests,
  solidity,
  todaysSources,
} = require("../support/forge");
const { cofheCheck } = require("../support/forge-project");
const { Project } = require("../support/project");

const COMPAT = "node_modules/hardhat-cofhe/contracts/compat";
const BUILDS = "node_modules/.cache/cofhe-check";
const FORGE_STD = "forge-std/=node_modules/@uniswap/v4-core/lib/forge-std/src/";
const PLUGIN = ["@cofhe/foundry-plugin/", "@cofhe/mock-contracts/"];

// cofhe-contracts 0.1.4 and 0.2 are not on every registry, so those two are the nearest library with what it lacks.
const LIBRARIES = {
  "0.0.13": "node_modules/cofhe-contracts-0.0.13/",
  "0.1.3": "node_modules/@fhenixprotocol/cofhe-contracts/",
  "0.1.4": "compat/libraries/0.1.4/",
  0.2: "compat/libraries/0.2/",
};

const CASES = [
  {
    folder: "foundry-mocks",
    prefixes: ["@fhenixprotocol/cofhe-foundry-mocks/"],
    library: "0.0.13",
    files: ["FoundryMocks.t.sol"],
    count: 5,
    wrong: "assertHashValue: expected 8, but the handle holds 7",
  },
  {
    folder: "mock-contracts",
    prefixes: ["@fhenixprotocol/cofhe-mock-contracts/"],
    library: "0.0.13",
    files: ["MockContracts03.t.sol"],
    count: 8,
    wrong: "assertHashValue: expected 8, but the handle holds 7",
  },
  {
    folder: "mock-contracts",
    prefixes: ["@cofhe/mock-contracts/"],
    library: "0.1.3",
    files: ["MockContracts04.t.sol"],
    count: 4,
    wrong: "assertHashValue: expected 8, but the handle holds 7",
  },
  {
    folder: "foundry-plugin-0.5",
    prefixes: PLUGIN,
    library: "0.1.3",
    files: ["EveryPlugin.sol", "PermitPlugin.sol", "Plugin05.t.sol"],
    count: 10,
  },
  {
    folder: "foundry-plugin-0.6",
    prefixes: PLUGIN,
    library: "0.1.4",
    files: ["EveryPlugin.sol", "PermitPlugin.sol", "Plugin06.t.sol"],
    count: 11,
  },
  {
    folder: "foundry-plugin-0.7",
    prefixes: PLUGIN,
    library: "0.2",
    files: ["EveryPlugin.sol", "AcpPlugin.sol", "Plugin07.t.sol"],
    count: 19,
  },
  {
    folder: "foundry-plugin-1.0",
    prefixes: PLUGIN,
    library: "0.2",
    files: ["EveryPlugin.sol", "AcpPlugin.sol", "Plugin10.t.sol"],
    count: 19,
  },
];

describe("a Foundry project that was written for Fhenix's mocks", function () {
  this.timeout(300_000);
  let project;
  before(() => {
    project = Project.installed("foundry");
    fs.rmSync(project.path("compat"), { recursive: true, force: true });
    project.write({
      ...todaysSources("compat/libraries/today"),
      "compat/libraries/0.1.4/FHE.sol": solidity("libraries/0.1.4/FHE.sol"),
      "compat/libraries/0.2/FHE.sol": solidity("libraries/0.2/FHE.sol"),
    });
  });

  for (const { folder, prefixes, library, files, count, wrong } of CASES) {
    it(`runs on ${folder}/ as ${prefixes[0]}, with cofhe-contracts ${library}, with and without isolate, and under the checker`, async () => {
      const home = `compat/${folder}-${library}`;
      for (const file of files) project.write({ [`${home}/test/${file}`]: solidity(`compat/${file}`) });
      project.write({
        [`${home}/EveryBase.sol`]: solidity("EveryBase.sol"),
        [`${home}/test/Imports.sol`]: importsOfEveryFile(project.path(COMPAT, folder), prefixes[0]),
      });
      const remappings = remap([
        FORGE_STD,
        `@fhenixprotocol/cofhe-contracts/=${LIBRARIES[library]}`,
        `published/=${LIBRARIES["0.1.3"]}`,
        "today/=compat/libraries/today/",
        ...prefixes.map((prefix) => `${prefix}=${COMPAT}/${folder}/`),
      ]);
      const folders = { FOUNDRY_SRC: `${home}/src`, FOUNDRY_TEST: `${home}/test` };
      const args = [...remappings, "--deny", "warnings"];
      const all = EVERY_BASE + count;
      fs.rmSync(project.path(BUILDS), { recursive: true, force: true });
      const checked = await cofheCheck(project, ["--out", `${home}/report`, "--", ...args], {
        ...folders,
        FOUNDRY_ISOLATE: "false",
        ISOLATED: "false",
      });
      expect(checked.output).to.include(`${all} tests: ${all - 2} passed, 2 failed, ${all} checked in full`);
      // Compiling takes most of the time, so forge goes on with that build.
      const build = project.path(BUILDS, fs.readdirSync(project.path(BUILDS))[0]);
      const paths = {
        ...folders,
        FOUNDRY_OUT: `${build}/out`,
        FOUNDRY_CACHE_PATH: `${build}/cache`,
        FOUNDRY_BUILD_INFO: "true",
      };

      for (const isolate of ["false", "true"]) {
        const env = { ...paths, FOUNDRY_ISOLATE: isolate, ISOLATED: isolate };
        const results = await runForgeTests(project, args, env);
        const { "testWrongForgetfulContract()": forgetful, ...others } = results;
        expectExplained(forgetful);
        expect(failures(others)).to.deep.equal({
          "testWrongValue()": wrong ?? "expectPlaintext: expected 8, but the handle holds 7",
        });
        expect(Object.keys(results)).to.have.length(all);
      }

      const { files: compiled } = JSON.parse(fs.readFileSync(`${build}/cache/solidity-files-cache.json`));
      const sources = Object.keys(compiled);
      expect(sources.filter((file) => /\/(network|diagnosis|prebuilt)\//.test(file))).to.deep.equal([]);
      // Forge names its output folders after the sources, and macOS and Windows ignore case.
      const names = [...new Set(sources.map((file) => path.basename(file)))];
      expect(new Set(names.map((name) => name.toLowerCase())).size).to.equal(names.length);
    });
  }
});

function importsOfEveryFile(folder, prefix) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".sol"));
  const imports = files.map((file, index) => `import "${prefix}${file}" as File${index};\n`);
  return `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;\n${imports.join("")}`;
}
