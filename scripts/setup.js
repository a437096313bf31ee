// Takes a fresh clone to a built package, with every tool for working on it. On an up-to-date one it does nothing.
// The tools are listed in dev/, because an install from git installs all of the root's devDependencies.
const fs = require("node:fs");
const path = require("node:path");
const { installLocked, isInstalled } = require("./npm");
const { ROOT } = require("./root");

const modules = path.join(ROOT, "node_modules");

if (!isInstalled(require("../dev/package.json"))) {
  console.error("Installing the development tools…");
  installLocked(path.join(ROOT, "dev"));
  fs.rmSync(modules, { recursive: true, force: true });
  fs.renameSync(path.join(ROOT, "dev", "node_modules"), modules);
}

// Lets the projects under fixtures/ import the package by name, with no install of their own.
const link = path.join(modules, "hardhat-cofhe");
fs.rmSync(link, { force: true });
fs.symlinkSync(ROOT, link, "junction");

require("./build");
