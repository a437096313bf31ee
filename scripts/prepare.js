// npm runs this when it packs the package, installs it from git or from a folder, or installs in a clone.
const { installLocked, isInstalled } = require("./npm");
const { ROOT } = require("./root");

const { npm_command: command, INIT_CWD: startedIn, _PACOTE_NO_PREPARE_: gitDependency } = process.env;

if (/^(install|ci)$/.test(command) && startedIn === ROOT && gitDependency === undefined) {
  // Someone works on this clone, and npm has left it with the build's tools alone.
  require("./setup");
} else {
  if (!isInstalled(require("../package.json"))) installLocked(ROOT);
  require("./build");
}
