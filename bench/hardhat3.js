const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, onNode22, pack } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row, target } = require("./table");
const { WORKLOADS } = require("./transactions");

/** Gives a function that runs Node 22 in the Hardhat 3 project. */
function setUp({ environment }) {
  installProject("node-22", "test/slow/projects/node-22", {});
  const cwd = installProject("bench-hardhat3", "bench/hardhat3-project", { "hardhat-cofhe": pack() }, onNode22());
  fs.cpSync(path.join(ROOT, "test/solidity/Workloads.sol"), path.join(cwd, "contracts/Workloads.sol"));
  fs.cpSync(path.join(ROOT, "bench/project/timing.js"), path.join(cwd, "timing.cjs"));
  return (subject, ...args) =>
    execFileSync("node", args, {
      cwd,
      env: environment(subject, onNode22()),
      encoding: "utf8",
      stdio: ["ignore", "pipe", 2],
    });
}

/** @param hardhat2 The Hardhat 2 project, which transactions are compared with. */
function printHardhat3(hardhat2) {
  const node = setUp(hardhat2);
  const worker = (job) => JSON.parse(node("ours", "worker.js", job).trim().split("\n").at(-1));
  const hardhat = (subject, args) => {
    const start = performance.now();
    node(subject, "node_modules/hardhat/dist/src/cli.js", ...args);
    return { ms: performance.now() - start };
  };
  hardhat("ours", ["test"]);

  header("Start-up on Hardhat 3", "No plugin", "Ours", "Ratio", "Target");
  for (const [label, ...args] of [
    ["`hardhat test`, one test", "test"],
    ["`hardhat test --no-compile`", "test", "--no-compile"],
    ["`hardhat --help`", "--help"],
  ]) {
    const { floor, ours } = inTurns(21, ["floor", "ours"], (subject) => hardhat(subject, args));
    row(label, ms(floor.ms), ms(ours.ms), ...ratioCells(ours.ms / floor.ms, 1.1));
  }
  const { floor, ours } = worker("connections");
  row("Each further connection", ms(floor), ms(ours), `+${ms(ours - floor)}`, target("≤ +10 ms", ours - floor <= 10));

  const { second, third } = inTurns(7, ["second", "third"], (subject) =>
    subject === "second" ? hardhat2.worker("ours", "workloads") : worker("workloads"),
  );
  header("Transaction", "Hardhat 2", "3, `gas: 16_777_216`", "Ratio", "Target");
  for (const [field, label] of Object.entries(WORKLOADS))
    row(label, ms(second[field]), ms(third[field]), ...ratioCells(third[field] / second[field], 1.2));

  const { fixed, estimated } = worker("limits");
  header("Transaction on Hardhat 3", "`gas: 16_777_216`", "Default", "Ratio", "Target");
  for (const [field, label] of Object.entries(WORKLOADS))
    row(label, ms(fixed[field]), ms(estimated[field]), ...ratioCells(estimated[field] / fixed[field], 2));
}

module.exports = { printHardhat3 };
