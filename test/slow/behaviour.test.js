const { expect } = require("chai");
const { copySources } = require("../../scripts/installed-projects");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");
const { RECORDINGS } = require("../support/recordings");

const file = (name) => JSON.stringify(require.resolve(`../behaviour/${name}`));

const SOURCES = ["Callers.sol", "Mistakes.sol", "Vault.sol", "Workloads.sol", "today/Box.sol", "today/FHE.sol"];
const SOLIDITY = { version: "0.8.28", settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } } };
const MOCHA = { timeout: 60_000 };

const ON_HARDHAT_3 = `
  import { expect } from "chai";
  import { artifacts, network } from "hardhat";
  import { createClient, Encryptable } from "hardhat-cofhe/client";
  import behaviour from ${file("suite")};

  const connect = async () => {
    const { provider, ethers, cofhe } = await network.create();
    return { provider, ethers, cofhe, artifacts };
  };
  behaviour({ expect, connect, createClient, Encryptable });`;

async function passes(project, args) {
  for (const source of SOURCES) copySources(`test/solidity/${source}`, project.path("contracts", source));
  const [, count] = /(\d+) passing/.exec(await project.hardhat(["test", ...args]));
  expect(Number(count)).to.be.greaterThan(Object.values(RECORDINGS).flat().length);
}

describe("the behaviour suite, from the packed package", function () {
  this.timeout(300_000);

  it("passes on Hardhat 2, with chai 5, in a project that does not name hardhat-ethers", async () => {
    const installed = Project.installed("hardhat2-plain");
    expect(installed.read("package.json")).not.to.include("hardhat-ethers");
    const project = Project.linked(undefined, {}, installed.path("node_modules"));
    project.write({ "test/suite.js": `require(${file("suite")})(require(${file("on-hardhat2")})(require));` });
    await passes(project, project.config({ solidity: SOLIDITY, mocha: MOCHA }));
  });

  for (const name of ["hardhat3-ethers", "hardhat3-oldest"]) {
    it(`passes on ${name}`, async () => {
      const project = Hardhat3Project.on(name).write({ "test/suite.js": ON_HARDHAT_3 });
      const plugins = ["@nomicfoundation/hardhat-toolbox-mocha-ethers"];
      await passes(project, ["mocha", ...project.config({ solidity: SOLIDITY, test: { mocha: MOCHA } }, { plugins })]);
    });
  }
});
