// The calls that no test made, on the contracts of test/solidity/calls/Untested.sol.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { ROOT } = require("../scripts/root");
const { makeUpCalls, sendToHardhat, sendToWorld } = require("../test/support/made-up-calls");
const { Project } = require("../test/support/project");
const { time } = require("./project/timing");
const { median, PEAK } = require("./subjects");
const { header, ms, ratioCells, row, target, times } = require("./table");

const NAMES = ["Purse", "Tickets", "Sale"];
const TURNS = 5;

async function measureSpeed() {
  const hre = require("hardhat");
  await hre.run("compile", { quiet: true });
  const deploy = async (provider) => {
    for (const name of NAMES) await hre.ethers.deployContract(name, [], await provider.getSigner());
  };
  const turns = [];
  for (let turn = 0; turn < TURNS; turn++) {
    await hre.network.provider.send("hardhat_reset");
    const { tries, results, searchMs } = await makeUpCalls(hre, deploy);
    const ours = await time(() => sendToWorld(hre, results.ends[0], tries));
    const hardhat = await time(() => sendToHardhat(hre.network.provider, tries, () => undefined));
    turns.push([hardhat, ours, searchMs].map((spent) => (1000 * tries.length) / spent));
  }
  const [hardhat, ours, whole] = [0, 1, 2].map((index) => median(turns.map((turn) => turn[index])));
  header("The same calls", "A second", "Ratio", "Target");
  row("Sent to Hardhat", hardhat.toFixed(0), "", "");
  row("In the checker's EVM", ours.toFixed(0), times(ours / hardhat), target("≥ 5×", ours >= 5 * hardhat));
  row(
    "With making them up, the rules and shrinking",
    whole.toFixed(0),
    times(whole / hardhat),
    target("≥ 5×", whole >= 5 * hardhat),
  );
}

/** A project with so many copies of each contract, and a test that deploys each copy. */
async function projectOf(copies) {
  const source = fs.readFileSync(require.resolve("../test/solidity/calls/Untested.sol"), "utf8");
  const project = Project.linked().write({ "peak.js": PEAK });
  for (let copy = 0; copy < copies; copy++) {
    const deploys = NAMES.map((name) => `await require("hardhat").ethers.deployContract("${name}${copy}");`);
    project.write({
      [`contracts/Copy${copy}.sol`]: source.replace(/^contract \w+/gm, `$&${copy}`),
      [`test/copy${copy}.js`]: `it("deploys ${copy}", async () => { ${deploys.join(" ")} });`,
    });
  }
  await project.hardhat(["compile", ...project.config({}, { name: "hardhat.config.js" })]);
  return async (...flags) => {
    const start = performance.now();
    const output = await project.hardhatFails(["cofhe:check", "--explore", ...flags], {
      NODE_OPTIONS: "--require ./peak.js",
    });
    if (!new RegExp(`^${6 * copies} findings`, "m").test(output)) throw new Error(output);
    return { ms: performance.now() - start, peak: Number(/peak (.*)/.exec(output)[1]) };
  };
}

async function printGrowth() {
  const [few, many] = [await projectOf(1), await projectOf(10)];
  const turns = [];
  for (let turn = 0; turn < 3; turn++)
    turns.push([await few(), await many(), await many("--workers", "1"), await many("--workers", "2")]);
  header("`cofhe:check --explore`", "3 contracts", "30", "Ratio", "Target");
  for (const [field, title, format] of [
    ["ms", "Time", ms],
    ["peak", "Peak memory", (size) => `${size.toFixed(0)} MB`],
  ]) {
    const [small, large] = [0, 1].map((index) => median(turns.map((turn) => turn[index][field])));
    row(title, format(small), format(large), ...ratioCells(large / small, 10));
  }
  const [one, two] = [2, 3].map((index) => median(turns.map((turn) => turn[index].ms)));
  header("The same on 30 contracts", "One worker", "Two", "Speed", "Target");
  row("Time", ms(one), ms(two), times(one / two), target("≥ 1.5×", one >= 1.5 * two));
}

function printCalls() {
  execFileSync(process.execPath, ["--require", "hardhat/register", __filename], { cwd: ROOT, stdio: "inherit" });
  return printGrowth();
}

if (require.main === module) void measureSpeed();

module.exports = { printCalls };
