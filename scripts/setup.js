// Takes a fresh clone to a built package. On an up-to-date one it does nothing.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("./root");

const { devDependencies } = require("../package.json");

function isInstalled([name, wanted]) {
  const manifest = path.join(ROOT, "node_modules", name, "package.json");
  return fs.existsSync(manifest) && wanted.endsWith(JSON.parse(fs.readFileSync(manifest, "utf8")).version);
}

if (!Object.entries(devDependencies).every(isInstalled)) {
  // No install script is needed, and this package's own would start this file again. The outer npm's
  // settings, such as another project's prefix or a dry run, are not meant for this install.
  const outer = /^npm_config_(prefix|local_prefix|global|install_links|dry_run|omit)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  execSync("npm ci --include=dev --ignore-scripts", { cwd: ROOT, env, stdio: ["ignore", 2, 2] });
}

// Lets the projects under fixtures/ import the package by name, with no install of their own.
const link = path.join(ROOT, "node_modules", "hardhat-cofhe");
fs.rmSync(link, { force: true });
fs.symlinkSync(ROOT, link, "junction");

require("./build");
