const { onNode22, projectPath } = require("../../scripts/installed-projects");
const { Project } = require("./project");

const SOLIDITY = { version: "0.8.28", settings: { evmVersion: "cancun" } };

/** A project on Hardhat 3, whose commands run on Node 22. */
class Hardhat3Project extends Project {
  /** A temporary copy of `source`, or an empty project, on the packages of one that is installed. */
  static on(installed, source) {
    const { directory } = Project.linked(source, {}, Project.installed(installed).path("node_modules"));
    const project = new Hardhat3Project(directory);
    return source === undefined ? project.write({ "package.json": '{ "type": "module" }' }) : project;
  }

  static installed(name) {
    return new Hardhat3Project(Project.installed(name).directory);
  }

  /** `plugins` are the packages to list beside this one. */
  config(settings = {}, { name = "other.config.js", plugins = ["@nomicfoundation/hardhat-ethers"] } = {}) {
    const all = ["hardhat-cofhe", "hardhat-cofhe/solcjs", ...plugins];
    const imports = all.map((plugin, index) => `import plugin${index} from "${plugin}";\n`).join("");
    const list = all.map((_, index) => `plugin${index}`).join(", ");
    this.write({
      [name]: `${imports}export default { plugins: [${list}], ...${JSON.stringify({ solidity: SOLIDITY, ...settings })} };`,
    });
    return ["--config", name];
  }

  start(command, args, env = {}) {
    return super.start(command, args, { ...onNode22(), ...env });
  }

  startHardhat(args, env) {
    const node = projectPath("node-22/node_modules/node/bin/node");
    return this.start(node, [this.path("node_modules/hardhat/dist/src/cli.js"), ...args], env);
  }

  /** Runs a module, with `hre`, `network`, `assert` and `Encryptable`, through `hardhat run`. */
  script(body, args = [], env = {}) {
    const imports = `import hre, { network } from "hardhat"; import assert from "node:assert/strict"; import { Encryptable } from "hardhat-cofhe";`;
    this.write({ "script.js": `${imports}\n${body}\nprocess.exit(0);` });
    return this.hardhat(["run", "script.js", ...args], env);
  }
}

module.exports = { Hardhat3Project };
