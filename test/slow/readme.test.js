const { Hardhat3Project } = require("../support/hardhat3-project");
const { followReadme } = require("../support/readme");

describe("the README", () => {
  it("takes an empty project on Hardhat 3 to a passing test, a failure and a finding", () =>
    followReadme(Hardhat3Project.on("hardhat3-ethers"), 3)).timeout(300_000);
});
