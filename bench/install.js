const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { pack, projectPath } = require("../scripts/installed-projects");
const { npm } = require("../scripts/npm");
const { ROOT } = require("../scripts/root");
const { inTurns } = require("./subjects");
const { header, row, times } = require("./table");

/** What the README's quick start has installed by the time it installs this package. */
const PEERS = ["hardhat@2.29.1", "@nomicfoundation/hardhat-ethers@3.1.3", "ethers@6.17.0"];

const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" }).trim();

function secondsOf(run) {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

function emptyFolder(name) {
  const folder = projectPath(name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  return folder;
}

function measure(packed) {
  const [project, clone] = ["bench-install", "bench-clone"].map(emptyFolder);
  fs.writeFileSync(path.join(project, "package.json"), "{}");
  git(ROOT, "clone", "--quiet", ".", clone);
  const install = (...packages) =>
    secondsOf(() => npm(["install", "--save-dev", "--no-audit", "--no-fund", ...packages], project));
  const peers = install(...PEERS);
  const file = install(packed);
  npm(["uninstall", "hardhat-cofhe", "--no-audit", "--no-fund"], project);
  return {
    peers,
    file,
    git: install(`git+${pathToFileURL(clone)}`),
    demo: secondsOf(() => npm(["run", "demo"], clone)),
  };
}

/** The clone is of the last commit, not the working tree. The registry's packages are in npm's cache. */
function printInstall() {
  const packed = pack();
  const { ours } = inTurns(3, ["ours"], () => measure(packed));
  header("Installing", "Time", "Ratio to Hardhat's");
  for (const [field, label] of [
    ["peers", "Hardhat 2, hardhat-ethers and ethers"],
    ["file", "Then this package, from the file that `npm pack` makes"],
    ["git", "Or from its git URL, which builds it"],
    ["demo", "A first `npm run demo` in a clone"],
  ])
    row(label, `${ours[field].toFixed(0)} s`, times(ours[field] / ours.peers));
}

module.exports = { printInstall };
