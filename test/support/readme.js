const { expect } = require("chai");
const fs = require("node:fs");
const { expectShown } = require("./tutorial");

const README = fs.readFileSync(require.resolve("../../README.md"), "utf8");
const CONTRACT = "contracts/Secret.sol";
const TEST = "test/secret.js";

/** The quick start's files, as a user of that Hardhat would save them. */
function quickStart(hardhat) {
  const files = Object.fromEntries(
    [...README.matchAll(/^Save this as `(\S+)`.*\n\n```\w+\n([^]*?)```/gm)].map((match) => match.slice(1)),
  );
  delete files[hardhat === 3 ? "hardhat.config.js" : "hardhat.config.ts"];
  if (hardhat === 2) {
    const [, firstLines] = /replace the test's first three:\s+```js\n([^`]*)/.exec(README);
    files[TEST] = files[TEST].replace(/^(.*\n){3}/, firstLines);
  }
  return files;
}

/** The README's diff, applied to the contract. */
function onTodaysProtocol(contract) {
  const [, diff] = /```diff\n([^`]*)/.exec(README);
  const side = (mark) => diff.match(new RegExp(`(?<=^\\${mark}).*\n`, "gm")).join("");
  expect(contract).to.include(side("-"));
  return contract.replace(side("-"), side("+"));
}

/** The block of output that starts so. */
const shown = (start) => new RegExp(`^${start}[^]*?(?=\`{3})`, "m").exec(README)[0];

/** Does in an empty project what the README says, and holds each output to the one that it shows. */
async function followReadme(project, hardhat) {
  const files = quickStart(hardhat);
  expect(await project.write(files).hardhat(["test"]))
    .to.include("1 passing")
    .and.to.include("0.1.3 is older than 0.2");

  project.write({
    [CONTRACT]: `${files[CONTRACT]}\n${shown("contract Payroll")}`,
    [TEST]: files[TEST] + shown('it\\("deploys"'),
  });
  const explored = await project.hardhatFails(["cofhe:check", "--explore"]);
  expect(explored).to.include("2 passing");
  for (const line of [9, 24]) expectShown(explored, shown(`contracts/Secret.sol:${line} `));

  project.write({ [CONTRACT]: files[CONTRACT].replace(/.*FHE.allowThis.*\n/, "") });
  expectShown(await project.hardhatFails(["test"]), shown("CoFHE: "));

  project.write({
    [TEST]: files[TEST],
    [CONTRACT]: onTodaysProtocol(files[CONTRACT]).replace("@fhenixprotocol/cofhe-contracts/", "./"),
    "contracts/FHE.sol": fs.readFileSync(require.resolve("../solidity/today/FHE.sol"), "utf8"),
  });
  expect(await project.hardhat(["test"])).to.include("1 passing");
}

module.exports = { followReadme, quickStart };
