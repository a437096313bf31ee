const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");
const { followReadme } = require("../support/readme");

describe("the README takes an empty project to a passing test, a failure and a finding", function () {
  this.timeout(300_000);

  it("on Hardhat 3", () => followReadme(Hardhat3Project.on("hardhat3-ethers"), 3));
  it("on Hardhat 2", () => followReadme(Project.linked(), 2));
});
