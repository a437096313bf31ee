const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("./root");

// The outer npm's settings, such as another project's prefix or this one's .npmrc, are not meant for an inner one.
const OUTER_SETTINGS = /^npm_config_(prefix|local_prefix|global|install_links|dry_run|omit|legacy_peer_deps)$/i;

function innerEnvironment(more) {
  const inherited = Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name));
  return { ...Object.fromEntries(inherited), ...more };
}

/** Runs npm in a folder, and gives what it prints. */
function npm(args, cwd, moreEnvironment = {}) {
  return execFileSync("npm", [...args, "--loglevel=error"], {
    cwd,
    env: innerEnvironment(moreEnvironment),
    shell: process.platform === "win32",
    encoding: "utf8",
    stdio: ["ignore", "pipe", 2],
  });
}

/** Installs a folder's lock file. No install script is needed, and this package's own would start the build again. */
function installLocked(folder) {
  npm(["ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"], folder);
}

/** Whether the root's node_modules has all that a manifest names: each tool at its exact version. */
function isInstalled({ dependencies, devDependencies }) {
  const manifestOf = (name) => path.join(ROOT, "node_modules", name, "package.json");
  const hasVersion = ([name, wanted]) => wanted.endsWith(JSON.parse(fs.readFileSync(manifestOf(name), "utf8")).version);
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return names.every((name) => fs.existsSync(manifestOf(name))) && Object.entries(devDependencies).every(hasVersion);
}

module.exports = { innerEnvironment, installLocked, isInstalled, npm };
