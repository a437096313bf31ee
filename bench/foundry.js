const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, pack } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row, times } = require("./table");

/** Where each subject has the `CoFheTest.sol` that the tests import. */
const MOCKS = {
  floor: "no-mocks/",
  fhenix: "node_modules/@fhenixprotocol/cofhe-mock-contracts/",
  ours: "node_modules/hardhat-cofhe/contracts/compat/mock-contracts/",
};

/** Gives a function that times `forge test`. Each subject has its own build, which `isCold` removes first. */
function setUp() {
  const cwd = installProject("bench-foundry", "bench/foundry-project", { "hardhat-cofhe": pack() });
  fs.cpSync(path.join(ROOT, "test/solidity/Workloads.sol"), path.join(cwd, "src/Workloads.sol"));
  for (const file of ["forge.js", "solc.js"])
    fs.cpSync(path.join(ROOT, "fixtures/foundry", file), path.join(cwd, file));

  return (subject, { isCold, optimizer }) => {
    const build = `builds/${subject}`;
    if (isCold) fs.rmSync(path.join(cwd, build), { recursive: true, force: true });
    const env = {
      ...process.env,
      FOUNDRY_OUT: `${build}/out`,
      FOUNDRY_CACHE_PATH: `${build}/cache`,
      FOUNDRY_OPTIMIZER: String(optimizer),
    };
    const args = ["forge.js", "test", "--remappings", `@fhenixprotocol/cofhe-mock-contracts/=${MOCKS[subject]}`];
    const start = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
    const elapsed = performance.now() - start;
    const expected = subject === "floor" ? "Ran 3 test suites" : "7 tests passed, 0 failed";
    if (!stdout.includes(expected)) throw new Error(`forge test did not print "${expected}":\n${stdout}${stderr}`);
    return { ms: elapsed };
  };
}

function printFoundry() {
  const forgeTest = setUp();
  header("`forge test`, 7 tests in 3 files", "No mocks", "Fhenix's 0.3.1", "Ours", "Ratio", "Target", "Least possible");
  // The warm runs use the builds of the row before them.
  for (const [label, rounds, limit, settings] of [
    ["Cold, with the optimizer", 3, 0.5, { isCold: true, optimizer: true }],
    ["Cold", 3, 0.5, { isCold: true, optimizer: false }],
    ["Warm", 5, 1, { isCold: false, optimizer: false }],
  ]) {
    const { floor, fhenix, ours } = inTurns(rounds, Object.keys(MOCKS), (subject) => forgeTest(subject, settings));
    const ratio = ratioCells(ours.ms / fhenix.ms, limit);
    row(label, ms(floor.ms), ms(fhenix.ms), ms(ours.ms), ...ratio, times(floor.ms / fhenix.ms));
  }
}

module.exports = { printFoundry };
