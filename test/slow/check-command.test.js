const { expect } = require("chai");
const command = require("./command");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

describe("the cofhe:check command on Hardhat 2", () => command(() => Project.linked()));

describe("the cofhe:check command on Hardhat 3", () => {
  describe("with Mocha", () =>
    command(() => Hardhat3Project.on("hardhat3-ethers"), { plugins: ["@nomicfoundation/hardhat-mocha"] }));

  describe("with node:test", () =>
    command(() => Hardhat3Project.on("hardhat3-viem"), {
      plugins: ["@nomicfoundation/hardhat-node-test-runner"],
      header: 'import { it } from "node:test";',
      hasWorkers: false,
    }));

  it("finds the Solidity tests in a folder", async () => {
    const contract = (name) =>
      `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.25;\ncontract ${name} { function test${name}() public {} }`;
    const project = Hardhat3Project.on("hardhat3-ethers").write({
      "test/A.sol": contract("A"),
      "contracts/B.t.sol": contract("B"),
      "contracts/C.sol": contract("C"),
    });
    const output = await project.hardhat(["cofhe:check", "test", "contracts", ...project.config()]);
    expect(output.match(/test[A-C]\b/g)).to.have.members(["testA", "testB"]);
  });
});
