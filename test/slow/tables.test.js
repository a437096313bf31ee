const { expect } = require("chai");
const fs = require("node:fs");
const { Hardhat3Project } = require("../support/hardhat3-project");
const { Project } = require("../support/project");

const HEADING = /^Function +Calls +Least gas/gm;

describe("the tables of cost and access", function () {
  this.timeout(600_000);

  describe("in the token example", () => {
    const [FILE, CHECK] = ["contracts/FHERC20.sol", ["cofhe:check", "--expect-access", "access.txt"]];
    let project, original;
    before(() => (original = (project = Project.linked("fixtures/confidential-token")).read(FILE)));

    it("explores clean, with every function run and access as it is committed", async () => {
      const output = await project.hardhat([...CHECK, "--explore", "--explore-seconds", "600", "--strict"]);
      expect(output).to.match(
        /^0 findings in \d+ FHE transactions and [\d,]+ made-up calls, (\d+) of \1 FHE functions run \(\1 by tests\), (\d+) of \2 select arms tried\.$/m,
      );
      expect(project.read("cofhe-report/access.txt")).to.equal(project.read("access.txt"));
    });

    it("passes on a file that an earlier release wrote, with temporaries or a constructor's constants", async () => {
      for (const [example, sample, row] of [
        [project, "temporaries", /^ {2}(balance|CappedReceiver: accepted) /m],
        [Project.linked("fixtures/counter"), "constants", /^new Counter$/m],
      ]) {
        const file = require.resolve(`../formats/access-v1-${sample}.txt`);
        expect(await example.hardhat(["cofhe:check", "--expect-access", file])).to.include("Access is as");
        expect(example.read("cofhe-report/access.txt")).not.to.match(row);
        expect(fs.readFileSync(file, "utf8")).to.match(row);
      }
    });

    it("prints the page's table of costs after the tests, in parallel too, and only when it is asked", async () => {
      const cells = (row) => [...row.matchAll(/<td>(.*?)<\/td>/g)].map(([, cell]) => cell);
      const onPage = /<table class="costs">.*?<tbody>(.*?)<\/tbody>/
        .exec(project.read("cofhe-report/index.html"))[1]
        .split("</tr>")
        .slice(0, -1)
        .map(cells);
      const config = project.read("hardhat.config.ts");
      expect(await project.hardhat(["test", "--grep", "whole units"])).not.to.match(HEADING);
      const output = await project
        .write({ "hardhat.config.ts": config.replace("  solidity:", "cofhe: { gasSummary: true }, $&") })
        .hardhat(["test", "--parallel"]);
      project.write({ "hardhat.config.ts": config });
      const printed = output
        .split(HEADING)[1]
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.split(/ {2,}/));
      // Gas differs a little between runs, as inputs are random bytes.
      const steady = ([name, calls, , , , operations, depth]) => [name, calls, operations, depth];
      expect(printed.map(steady)).to.deep.equal(onPage.map(steady));
      expect(printed.find(([name]) => name === "ConfidentialToken.confidentialTransfer")[1]).to.match(/^1\d\d$/);
    });

    it("does not differ when code moves", async () => {
      const moved = original
        .replace("abstract contract", "\n\n\n$&")
        .replace("FHE.allow(moved, account);", "")
        .replace("FHE.allowThis(balance);", "FHE.allow(\n moved,\n account\n); $&");
      expect(await project.write({ [FILE]: moved }).hardhat([...CHECK, "--grep", "moves|claim"])).to.include(
        "Access is as",
      );
    });

    for (const [change, grant, row] of [
      [
        "the recipient's grant is dropped",
        "if (account == msg.sender) FHE.allow(balance, account);",
        "ConfidentialToken",
      ],
      ["a balance is made public", "FHE.allowPublic(balance);", "everyone"],
    ]) {
      it(`fails, and names the row, when ${change}`, async () => {
        project.write({ [FILE]: original.replace("FHE.allow(balance, account);", grant) });
        expect(await project.hardhatFails([...CHECK, "--grep", "moves zero"]))
          .to.include("1 passing")
          .and.match(/^- confidentialBalanceOf\[account\] +ConfidentialToken, `to`$/m)
          .and.match(
            new RegExp(
              `^ConfidentialToken.confidentialTransfer\n(.+\n)*\\+ confidentialBalanceOf\\[account\\] +${row}$`,
              "m",
            ),
          );
      });
    }
  });

  for (const [runner, installed, config] of [
    ["mocha", "hardhat3-ethers", "hardhat.config.ts"],
    ["nodejs", "hardhat3-viem", "viem.config.ts"],
  ]) {
    it(`prints the costs once on Hardhat 3, under test and test ${runner}`, async () => {
      const project = Hardhat3Project.on(installed, "fixtures/hardhat3");
      project.write({
        "summary.config.ts": `import base from "./${config.replace(".ts", ".js")}"; export default { ...base, cofhe: { gasSummary: true } };`,
      });
      for (const task of [["test"], ["test", runner]]) {
        const output = await project.hardhat([...task, "--config", "summary.config.ts"]);
        expect(output.match(HEADING)).to.have.length(1);
        expect(output).to.match(/✔[^]*^PiggyBank\.\w+ +\d+ +[\d,]+ +[\d,]+ +[\d,]+ +\d/m);
      }
    });
  }
});
