const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { projectPath } = require("../scripts/installed-projects");
const { npm } = require("../scripts/npm");
const { ROOT } = require("../scripts/root");
const { inTurns } = require("./subjects");
const { header, ratioCells, row } = require("./table");

/** The release that installed every development package before it built. */
const BASELINE = "ff68e38";

/** What the README's quick start has installed by the time it installs this package. */
const PEERS = ["hardhat@2.29.1", "@nomicfoundation/hardhat-ethers@3.1.3", "ethers@6.17.0"];

const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" }).trim();

function secondsOf(run) {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

function measure(commit) {
  const [project, clone] = ["install", "clone"].map((name) => projectPath(`bench-${name}`));
  for (const folder of [project, clone]) fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, "package.json"), "{}");
  const install = (...packages) => npm(["install", "--save-dev", "--no-audit", "--no-fund", ...packages], project);
  install(...PEERS);
  git(ROOT, "clone", "--quiet", "--no-checkout", ".", clone);
  git(clone, "checkout", "--quiet", commit);
  return {
    install: secondsOf(() => install(`git+${pathToFileURL(clone)}#${commit}`)),
    demo: secondsOf(() => npm(["run", "demo"], clone)),
  };
}

/** Of the last commit, not the working tree. Both sides find the registry's packages in npm's cache. */
function printInstall() {
  const [before, now] = [BASELINE, "HEAD"].map((name) => git(ROOT, "rev-parse", name));
  const results = inTurns(3, [before, now], measure);
  header("Installing", BASELINE, "Now", "Ratio", "Target");
  for (const [field, label, limit] of [
    ["install", "`npm install <git URL>`", 0.5],
    ["demo", "A first `npm run demo`", 1],
  ]) {
    const seconds = [before, now].map((commit) => results[commit][field]);
    row(label, ...seconds.map((each) => `${each.toFixed(0)} s`), ...ratioCells(seconds[1] / seconds[0], limit));
  }
}

module.exports = { printInstall };
