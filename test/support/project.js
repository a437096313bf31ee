const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const os = require("node:os");
const path = require("node:path");
const { copySources, projectPath } = require("../../scripts/installed-projects");
const { ROOT } = require("../../scripts/root");

const running = new Set();
process.on("exit", () => running.forEach((child) => kill(child, "SIGKILL")));

/** Signals the whole process group, as a terminal does. */
function kill(child, signal) {
  if (running.has(child)) process.kill(-child.pid, signal);
}

/** A user's project on disk, and the commands that run in it. */
class Project {
  constructor(directory) {
    this.directory = directory;
  }

  /** A temporary copy of `source` that shares the packages in `modules`. `packages` maps a name to another's. */
  static linked(source, packages = {}, modules = path.join(ROOT, "node_modules")) {
    const project = new Project(fs.mkdtempSync(path.join(os.tmpdir(), "project-")));
    if (source === undefined) project.write({ "package.json": "{}" });
    else copySources(source, project.directory);
    const names = fs
      .readdirSync(modules)
      .flatMap((name) =>
        name.startsWith("@") ? fs.readdirSync(path.join(modules, name)).map((inner) => `${name}/${inner}`) : name,
      );
    for (const [name, target] of Object.entries({
      ...Object.fromEntries(names.map((name) => [name, name])),
      ...packages,
    })) {
      if (target === null) continue;
      fs.mkdirSync(path.dirname(project.path("node_modules", name)), { recursive: true });
      fs.symlinkSync(path.join(modules, target), project.path("node_modules", name));
    }
    return project;
  }

  /** A project that scripts/install-projects.js has installed with npm. */
  static installed(name) {
    if (!fs.existsSync(projectPath(name))) throw new Error(`${name} is not installed. Run: npm run test:slow`);
    return new Project(projectPath(name));
  }

  path(...parts) {
    return path.join(this.directory, ...parts);
  }

  read(file) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), content);
    }
    return this;
  }

  /** Writes a JavaScript config with the plugin and these further settings, and gives the flags that select it. */
  config(settings = {}, { name = "other.config.js", code = "" } = {}) {
    const solidity = { version: "0.8.28", settings: { evmVersion: "cancun" } };
    const text = `require("hardhat-cofhe");\nrequire("hardhat-cofhe/solcjs");\n${code}\nmodule.exports = ${JSON.stringify({ solidity, ...settings })};`;
    this.write({ [name]: text });
    return ["--config", name];
  }

  /** Starts a command. Its `output` grows as it prints. */
  start(command, args, env = {}) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(HARDHAT_(CONFIG|NETWORK)|npm_|TS_NODE)/.test(name),
    );
    const child = spawn(command, args, {
      cwd: this.directory,
      env: { ...Object.fromEntries(inherited), ...env },
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    running.add(child);
    const job = { child, output: "" };
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (job.output += text));
    job.done = once(child, "close").then(
      ([code, signal]) => (running.delete(child), { code, signal, output: job.output }),
    );
    job.stop = (signal = "SIGINT") => (kill(child, signal), job.done);
    job.waitFor = async (pattern) => {
      while (!pattern.test(job.output)) {
        if (!running.has(child)) throw new Error(`ended before printing ${pattern}:\n${job.output}`);
        await new Promise((resolve) => setTimeout(resolve, 25));
      }
      return job;
    };
    return job;
  }

  startHardhat(args, env) {
    return this.start(process.execPath, [this.path("node_modules/hardhat/internal/cli/bootstrap.js"), ...args], env);
  }

  /** The output of a Hardhat command that must succeed. */
  hardhat(args, env) {
    return outputOf(this.startHardhat(args, env), true);
  }

  /** The output of a Hardhat command that must fail. */
  hardhatFails(args, env) {
    return outputOf(this.startHardhat(args, env), false);
  }

  run(command, args, env) {
    return outputOf(this.start(command, args, env), true);
  }

  /** Runs the body of an async function, with `hre` and `assert`, through `hardhat run`. */
  script(body, args = [], env = {}) {
    this.write({
      "script.js": `const hre = require("hardhat"); const assert = require("node:assert/strict");\n(async () => {${body}})().then(() => process.exit(0));`,
    });
    return this.hardhat(["run", "script.js", ...args], env);
  }

  async startNode(args = [], env = {}) {
    const port = await freePort();
    const job = await this.startHardhat(
      ["node", "--hostname", "127.0.0.1", "--port", String(port), ...args],
      env,
    ).waitFor(/Account #19/);
    return Object.assign(job, { url: `http://127.0.0.1:${port}` });
  }
}

async function outputOf(job, mustSucceed) {
  const { code, output } = await job.done;
  if ((code === 0) !== mustSucceed)
    throw new Error(`${job.child.spawnargs.slice(1).join(" ")} exited with ${code}:\n${output}`);
  return output;
}

async function freePort() {
  const server = net.createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A node's JSON-RPC as a bare EIP-1193 provider, with nothing of Hardhat or the plugin on this side. */
function httpProvider(url) {
  const request = async ({ method, params = [] }) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const { result, error } = await (
      await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })
    ).json();
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  };
  return { request };
}

module.exports = { freePort, httpProvider, outputOf, Project };
