const { expect } = require("chai");
const fs = require("node:fs");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { followTutorial } = require("../support/tutorial");

/** The words of the command that installs Hardhat 3 and the packages beside it. */
function installCommand(page) {
  const text = fs.readFileSync(require.resolve(`../../${page}`), "utf8").replaceAll("\\\n", "");
  return /^npm install .*\bhardhat@3.*/m.exec(text)[0].split(/\s+/);
}

describe("the tutorial", function () {
  this.timeout(600_000);

  it("installs what the README installs", () => {
    expect(installCommand("docs/tutorial.md")).to.deep.equal(installCommand("README.md"));
  });

  it("prints each output that it shows, when followed in an empty project", async () => {
    expect(await followTutorial(Hardhat3Project.on("hardhat3-ethers"))).to.equal(8);
  });
});
