// Real npm installs of the packed package, outside the repository so that nothing resolves from its node_modules.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { npm } = require("./npm");
const { ROOT } = require("./root");

const POINTER = path.join(ROOT, "cache", "installed-projects.txt");
const NOT_SOURCE = /[\\/](node_modules|artifacts|cache|out|dist|types|typechain-types|deployments|\.env)$/;

function home() {
  const known = fs.existsSync(POINTER) ? fs.readFileSync(POINTER, "utf8") : "";
  if (fs.existsSync(known)) return known;
  const made = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hardhat-cofhe-projects-")));
  fs.mkdirSync(path.dirname(POINTER), { recursive: true });
  fs.writeFileSync(POINTER, made);
  return made;
}

const projectPath = (name) => path.join(home(), name);

/** The environment for Hardhat 3. Under an older Node, npm also leaves out its simulator's binary. */
function onNode22() {
  return { PATH: [path.join(projectPath("node-22"), "node_modules/node/bin"), process.env.PATH].join(path.delimiter) };
}

/** Gives the tarball's npm specifier. */
function pack() {
  const file = npm(["pack", "--pack-destination", home()], ROOT).trim().split("\n").at(-1);
  return `file:${path.join(home(), file)}`;
}

function copySources(from, to) {
  fs.cpSync(path.resolve(ROOT, from), to, { recursive: true, filter: (file) => !NOT_SOURCE.test(file) });
}

/** Copies a project of this repository and installs its dependencies, with `changes` (undefined drops one). */
function installProject(name, source, changes, env) {
  const directory = projectPath(name);
  console.error(`Installing ${name}…`);
  // Other packages are kept between runs. Ours has the same version each time, so npm would keep it too.
  const stale = Object.keys(changes).map((dependency) => `node_modules/${dependency}`);
  const entries = fs.existsSync(directory) ? fs.readdirSync(directory).filter((entry) => entry !== "node_modules") : [];
  for (const entry of [...entries, ...stale, "node_modules/.package-lock.json"]) {
    fs.rmSync(path.join(directory, entry), { recursive: true, force: true });
  }
  copySources(source, directory);

  const manifestFile = path.join(directory, "package.json");
  const manifest = JSON.parse(fs.readFileSync(manifestFile, "utf8"));
  fs.writeFileSync(
    manifestFile,
    JSON.stringify({ ...manifest, devDependencies: { ...manifest.devDependencies, ...changes } }, null, 2),
  );
  npm(["install", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund"], directory, env);
  return directory;
}

module.exports = { copySources, installProject, onNode22, pack, projectPath };
