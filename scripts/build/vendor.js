const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../root");

const VENDOR = path.join(ROOT, "vendor");

/** Copies a package unchanged, licence included, with its dependencies where Node looks first. Its peers are ours too. */
function copyPackage(name, neededBy, to) {
  const manifest = require.resolve(`${name}/package.json`, { paths: [neededBy] });
  const from = path.dirname(manifest);
  fs.cpSync(from, to, { recursive: true, filter: (file) => path.relative(from, file) !== "node_modules" });
  for (const dependency of Object.keys(require(manifest).dependencies ?? {}))
    copyPackage(dependency, from, path.join(to, "node_modules", dependency));
}

function vendorHardhatEthers() {
  fs.rmSync(VENDOR, { recursive: true, force: true });
  copyPackage("@nomicfoundation/hardhat-ethers", ROOT, path.join(VENDOR, "hardhat-ethers"));
}

module.exports = { vendorHardhatEthers };
