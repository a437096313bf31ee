const { expect } = require("chai");
const fs = require("node:fs");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const MANUAL = fs.readFileSync(require.resolve("../../docs/check.md"), "utf8");
const SECTION = /^## Failing only for new findings$[^]*?^## /m.exec(MANUAL)[0];
const [UPDATE, GATE] = SECTION.match(/(?<=npx hardhat ).*/g).map((command) => command.split(" "));
const [, SHOWN] = /^```\n(contracts[^]*?)^```/m.exec(SECTION);
const FILE = "cofhe-baseline.json";

const SHOP = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
contract Shop {
    euint8 private price;
    euint8 private stock;
    euint8 private last;
    function setPrice(uint8 value) external {
        price = FHE.asEuint8(value);
    }
    function restock(InEuint8 calldata input) external {
        stock = FHE.add(FHE.add(FHE.asEuint8(input), FHE.asEuint8(1)), FHE.asEuint8(2));
        FHE.allowThis(stock);
    }
    function note(uint8 value) external {
        last = FHE.asEuint8(value);
        FHE.allowThis(last);
    }
}
contract Dial {
    euint8 private turned;
    euint64 private wide;
    function turn(InEuint8 calldata input) external {
        // cofhe-ignore wrapped-value: other inputs
        turned = FHE.add(FHE.asEuint8(input), FHE.asEuint8(9));
        FHE.allowThis(turned);
    }
    function pick(InEuint64 calldata input) external {
        ebool isIt = FHE.eq(FHE.xor(FHE.asEuint64(input), FHE.asEuint64(5555555)), FHE.asEuint64(3703703673));
        // cofhe-ignore wrapped-value: the solver
        turned = FHE.add(FHE.asEuint8(isIt), FHE.asEuint8(255));
        FHE.allowThis(turned);
    }
    function widen(InEuint8 calldata input) external {
        // cofhe-ignore wrapped-value: nothing
        wide = FHE.add(FHE.asEuint64(FHE.asEuint8(input)), FHE.asEuint64(9));
        FHE.allowThis(wide);
    }
    function reset() external {
        // cofhe-ignore stored-without-access: a made-up call
        wide = FHE.asEuint64(77);
    }
}`;

const TEST = `const hre = require("hardhat");
  it("trades", async () => {
    const client = await hre.cofhe.client();
    const shop = client.wrap(await hre.ethers.deployContract("Shop"));
    await shop.setPrice(40);
    await shop.restock(5n);
    await shop.note(50);
    const dial = client.wrap(await hre.ethers.deployContract("Dial"));
    for (const name of ["turn", "pick", "widen"]) await dial[name](1n);
  });`;

describe("the manual's gate for pull requests", function () {
  this.timeout(600_000);
  let project, first;
  const json = () => JSON.parse(project.read("cofhe-report/findings.json"));

  before(async () => {
    project = Project.linked().write({ "contracts/Shop.sol": SHOP, "test/shop.js": TEST });
    project.config({}, { name: "hardhat.config.js" });
    await project.hardhat(UPDATE);
    first = project.read(FILE);
  });

  it("has a trail of what the comments silence, however it was found", () => {
    const { ignored, unusedComments } = json();
    expect(ignored.map(({ reason }) => reason)).to.deep.equal(["other inputs", "the solver", "a made-up call"]);
    expect(ignored[2].steps.at(-1)).to.include("Dial.reset()");
    expect(unusedComments.map(({ reason }) => reason)).to.deep.equal(["nothing"]);
    const [, command] = /\d UTC · (cofhe:check.*?)</.exec(project.read("cofhe-report/index.html"));
    expect(command.split(" ")).to.have.members(UPDATE);
  });

  it("passes the old findings, also when a formatter has moved and wrapped them", async () => {
    const wrapped = SHOP.replace("stock = FHE.add(", "stock = FHE.add( // one more\n").replace("(1)), ", "(1)),\n");
    const output = await project.write({ "contracts/Shop.sol": `\n\n${wrapped}` }).hardhat(GATE);
    expect(json().findings.map(({ known }) => known)).to.deep.equal([true, true, true]);
    expect(output).to.include("0 new").and.not.include("No longer found");
  });

  it("fails for a new finding, names a mended one, and leaves the file", async () => {
    const changed = SHOP.replace("(value);\n    }", "(value); FHE.allowThis(price);\n    }").replace(
      "FHE.allowThis(last);",
      "",
    );
    const output = await project.write({ "contracts/Shop.sol": changed }).hardhatFails(GATE);
    for (const line of SHOWN.split("\n")) expect(output).to.include(line.split("…")[0]);
    expect(project.read(FILE)).to.equal(first);
  });

  it("loses no entry to an update from some of the tests, which fails if one of them does", async () => {
    project.write({ "fails.js": 'it("fails", () => { throw new Error("no"); });' });
    expect(await project.hardhatFails([...UPDATE, "fails.js"])).to.include("could not tell of 2 known findings");
    expect(project.read(FILE)).to.equal(first);
  });

  it("has the same flags on Hardhat 3", async () => {
    const other = Hardhat3Project.on("hardhat3-ethers").write({
      [FILE]: first,
      "test/none.js": 'it("passes", () => {});',
    });
    const config = other.config({}, { plugins: ["@nomicfoundation/hardhat-mocha"] });
    expect(await other.hardhat([...UPDATE, ...config])).to.match(/No longer found.*\n.*Shop.restock/);
    expect(JSON.parse(other.read(FILE)).findings).to.deep.equal([]);
  });
});
