// What `yarn` runs in this repository and its examples (see .yarnrc.yml): the same script or install, through npm.
const { spawnSync } = require("node:child_process");

const given = process.argv.slice(2);
const [name = "install", ...rest] = given[0] === "run" ? given.slice(1) : given;
const args = name === "install" ? [name] : ["run", name, "--", ...rest];

// Ctrl-C reaches the script too, and this process should outlast it.
process.on("SIGINT", () => undefined);
process.exitCode = spawnSync("npm", args, { stdio: "inherit", shell: process.platform === "win32" }).status ?? 1;
