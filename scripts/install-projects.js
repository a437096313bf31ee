// Installs the projects of the slow suite, as their users would. This is its only step that reaches the registry.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { isMainThread, Worker, workerData } = require("node:worker_threads");
const { installProject, onNode22, pack, projectPath } = require("./installed-projects");
const { installQuickStart, QUICK_STARTS } = require("./quick-starts");
const { ROOT } = require("./root");

/** A git repository of the working tree, so that uncommitted changes are tested too. */
function gitUrl() {
  const repository = projectPath("repository");
  fs.rmSync(repository, { recursive: true, force: true });
  const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  for (const file of git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (file !== "" && fs.existsSync(path.join(ROOT, file)))
      fs.cpSync(path.join(ROOT, file), path.join(repository, file));
  }
  git(repository, "init", "--quiet");
  git(repository, "add", ".");
  git(
    repository,
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "--message",
    "Snapshot",
  );
  return `git+${pathToFileURL(repository)}`;
}

const packed = workerData?.packed ?? pack();
const ours = { "hardhat-cofhe": packed };
const withoutSdk = { "@cofhe/sdk": undefined };
const earlierContracts = { "cofhe-contracts-0.0.13": "npm:@fhenixprotocol/cofhe-contracts@0.0.13" };

const HARDHAT_3_ETHERS = { ...ours, "@nomicfoundation/hardhat-toolbox-viem": undefined };
const HARDHAT_3_VIEM = {
  ...ours,
  "@nomicfoundation/hardhat-toolbox-mocha-ethers": undefined,
  "@types/chai": undefined,
  "@types/mocha": undefined,
};

// The last releases of the toolboxes' plugins that take Hardhat 3.8.
const PLUGINS_OF_3_8 = {
  "@nomicfoundation/hardhat-ethers": "4.0.15",
  "@nomicfoundation/hardhat-ethers-chai-matchers": "3.0.11",
  "@nomicfoundation/hardhat-keystore": "3.0.12",
  "@nomicfoundation/hardhat-mocha": "3.0.21",
  "@nomicfoundation/hardhat-network-helpers": "3.0.11",
  "@nomicfoundation/hardhat-node-test-runner": "3.0.17",
  "@nomicfoundation/hardhat-verify": "3.0.21",
  "@nomicfoundation/hardhat-viem": "3.0.9",
};

const PROJECTS = {
  "node-22": () => ["test/slow/projects/node-22", {}],
  "package-managers": () => ["test/slow/projects/package-managers", {}],
  "hardhat3-ethers": () => ["fixtures/hardhat3", HARDHAT_3_ETHERS, onNode22()],
  "hardhat3-viem": () => ["fixtures/hardhat3", HARDHAT_3_VIEM, onNode22()],
  "hardhat3-oldest": () => ["fixtures/hardhat3", { ...ours, ...PLUGINS_OF_3_8, hardhat: "3.8.0" }, onNode22()],
  "hardhat3-sdk": () => ["test/slow/projects/hardhat3-sdk", ours, onNode22()],
  "hardhat2-plain": () => ["test/slow/projects/hardhat2-plain", ours],
  counter: () => ["fixtures/counter", { ...ours, "cofhe-hardhat-plugin": packed, "@cofhe/hardhat-plugin": packed }],
  "counter-from-git": () => ["fixtures/counter", { "hardhat-cofhe": gitUrl(), ...withoutSdk }],
  "counter-oldest-hardhat": () => [
    "fixtures/counter",
    {
      ...ours,
      ...withoutSdk,
      ...earlierContracts,
      hardhat: "2.22.19",
      ethers: "6.10.0",
      "@nomicfoundation/hardhat-ethers": "3.0.8",
      "@nomicfoundation/hardhat-network-helpers": "1.0.12",
    },
  ],
  tools: () => ["fixtures/tools", ours],
  // The LayerZero and Uniswap packages are here for their copies of forge-std, which has no current release on npm.
  foundry: () => [
    "fixtures/foundry",
    { ...ours, ...earlierContracts, "@layerzerolabs/toolbox-foundry": "0.1.13", "@uniswap/v4-core": "1.0.2" },
  ],
  "foundry-plain": () => ["test/slow/projects/foundry-plain", ours],
  "confidential-token": () => ["fixtures/confidential-token", ours],
  "counter-dapp": () => ["fixtures/counter-dapp", ours],
};

/** Other projects are installed with these. */
const INSTALLERS = ["node-22", "package-managers"];

function install(name) {
  if (name in QUICK_STARTS) installQuickStart(name, packed);
  else installProject(name, ...PROJECTS[name]());
}

if (!isMainThread) workerData.names.forEach(install);
else if (process.argv.length > 2) process.argv.slice(2).forEach(install);
else {
  INSTALLERS.forEach(install);
  // An install keeps only one core busy.
  const others = Object.keys({ ...PROJECTS, ...QUICK_STARTS }).filter((name) => !INSTALLERS.includes(name));
  for (const half of [0, 1])
    new Worker(__filename, { workerData: { packed, names: others.filter((_, index) => index % 2 === half) } });
}
