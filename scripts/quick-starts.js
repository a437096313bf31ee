// The README's install commands, run in empty folders by each package manager.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { onNode22, projectPath } = require("./installed-projects");
const { innerEnvironment, npm } = require("./npm");
const { ROOT } = require("./root");

const HARDHAT_ETHERS = "@nomicfoundation/hardhat-ethers";

/** By project name. `folder` is the package inside a workspace, and `without` one that is left off the README's list. */
const QUICK_STARTS = {
  "workspace-hardhat3": { manager: "npm", hardhat: 3, folder: "contracts" },
  "pnpm-hardhat3": { manager: "pnpm", hardhat: 3 },
  "pnpm-hardhat2": { manager: "pnpm", hardhat: 2 },
  "pnpm-hardhat2-plain": { manager: "pnpm", hardhat: 2, without: HARDHAT_ETHERS },
  "yarn-hardhat3": { manager: "yarn", hardhat: 3 },
  "yarn-hardhat2": { manager: "yarn", hardhat: 2 },
  "yarn-hardhat2-plain": { manager: "yarn", hardhat: 2, without: HARDHAT_ETHERS },
};

/** What the installer printed, for the test to read. */
const INSTALL_LOG = "install.log";

function withManagers() {
  return { PATH: [projectPath("package-managers/node_modules/.bin"), onNode22().PATH].join(path.delimiter) };
}

function packagesInReadme(hardhat) {
  const readme = fs.readFileSync(path.join(ROOT, "README.md"), "utf8").replaceAll("\\\n", "");
  return new RegExp(`^npm install -D -E (hardhat@${hardhat} .*)`, "m").exec(readme)[1].split(/\s+/);
}

/** @param packed The tarball's npm specifier. */
function installQuickStart(name, packed) {
  const { manager, hardhat, folder = "", without } = QUICK_STARTS[name];
  const root = projectPath(name);
  const cwd = path.join(root, folder);
  console.error(`Installing ${name}…`);
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(cwd, { recursive: true });
  if (folder !== "") fs.writeFileSync(path.join(root, "package.json"), JSON.stringify({ workspaces: [folder] }));
  fs.writeFileSync(path.join(cwd, "package.json"), JSON.stringify({ type: hardhat === 3 ? "module" : "commonjs" }));

  // Yarn does not read npm's settings.
  const registry = npm(["config", "get", "registry"], ROOT).trim().replace(/\/$/, "");
  const env = innerEnvironment({ ...withManagers(), YARN_NPM_REGISTRY_SERVER: registry });
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(manager, args, { cwd, env, encoding: "utf8" });
    if (status !== 0) throw new Error(`${manager} ${args.join(" ")} failed in ${name}:\n${stdout}${stderr}`);
    fs.appendFileSync(path.join(cwd, INSTALL_LOG), stdout + stderr);
  };
  if (manager === "yarn") run("config", "set", "nodeLinker", "node-modules");
  run("add", "-D", "-E", ...packagesInReadme(hardhat).filter((each) => !each.startsWith(`${without}@`)));
  run("add", "-D", `hardhat-cofhe@${packed}`);
}

module.exports = { INSTALL_LOG, installQuickStart, QUICK_STARTS, withManagers };
