const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, onNode22, pack, projectPath } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { inTurns } = require("./subjects");
const { header, ms, ratioCells, row } = require("./table");

const TOKEN = "fixtures/confidential-token";

/** What the token's tests import on Hardhat 2, made from a connection. */
const CONNECTION = `import { network } from "hardhat";
const connection = await network.create();
export default connection;
export const { time } = connection.networkHelpers;
export const loadFixture = (fixture) => connection.networkHelpers.loadFixture(fixture);`;

/** Sends transfers, and prints what the heap then holds. */
const TRANSFERS = `const hre = require("hardhat");
it("transfers", async function () {
  this.timeout(0);
  const [owner, other] = await hre.ethers.getSigners();
  const token = (await hre.cofhe.client(owner)).wrap(await hre.ethers.deployContract("ConfidentialToken", ["A", "A"]));
  await token.mint(owner, 10n ** 9n);
  for (let index = 0; index < Number(process.env.TRANSFERS); index++) await token.confidentialTransfer(other, index);
  gc();
  console.log("heap", process.memoryUsage().heapUsed / 2 ** 20);
});`;

function onHardhat2(packed) {
  const cwd = installProject("bench-token", TOKEN, { "hardhat-cofhe": packed });
  fs.writeFileSync(path.join(cwd, "transfers.js"), TRANSFERS);
  return runner(process.execPath, "node_modules/hardhat/internal/cli/bootstrap.js", cwd);
}

function onHardhat3(packed) {
  installProject("node-22", "test/slow/projects/node-22", {});
  const { devDependencies } = require(path.join(ROOT, TOKEN, "package.json"));
  const needed = Object.fromEntries(
    ["@openzeppelin/contracts", "fast-check"].map((name) => [name, devDependencies[name]]),
  );
  const changes = { ...needed, "hardhat-cofhe": packed, "@nomicfoundation/hardhat-toolbox-viem": undefined };
  const cwd = installProject("bench-token-3", "fixtures/hardhat3", changes, onNode22());
  const write = (file, text) => fs.writeFileSync(path.join(cwd, file), text);
  for (const folder of ["contracts", "test"]) fs.rmSync(path.join(cwd, folder), { recursive: true });
  fs.cpSync(path.join(ROOT, TOKEN, "contracts"), path.join(cwd, "contracts"), { recursive: true });
  fs.mkdirSync(path.join(cwd, "test/mocha"), { recursive: true });
  write("connection.js", CONNECTION);
  write(
    "settings.ts",
    fs.readFileSync(path.join(cwd, "settings.ts"), "utf8").replace("evmVersion:", "optimizer: { enabled: true }, $&"),
  );
  for (const name of fs.readdirSync(path.join(ROOT, TOKEN, "test"))) {
    const ported = fs
      .readFileSync(path.join(ROOT, TOKEN, "test", name), "utf8")
      .replace(/from "(hardhat|@nomicfoundation\/hardhat-network-helpers)"/g, 'from "../../connection.js"')
      .replaceAll("changeTokenBalance(", "$&ethers, ");
    write(`test/mocha/${name}`, ported);
  }
  return runner(projectPath("node-22/node_modules/node/bin/node"), "node_modules/hardhat/dist/src/cli.js", cwd);
}

function runner(node, cli, cwd) {
  return (args, env) => {
    const start = performance.now();
    const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] };
    return { output: execFileSync(node, ["--expose-gc", cli, ...args], options), ms: performance.now() - start };
  };
}

function printCheck() {
  const packed = pack();
  const hardhat2 = onHardhat2(packed);
  header("The token example's suite", "`test`", "`cofhe:check`", "Ratio", "Target");
  for (const [label, hardhat, limit] of [
    ["Hardhat 2", hardhat2, 3],
    ["Hardhat 3", onHardhat3(packed), 2],
  ]) {
    hardhat(["test"]);
    const { test, "cofhe:check": checked } = inTurns(5, ["test", "cofhe:check"], (task) => ({
      ms: hardhat([task]).ms,
    }));
    row(label, ms(test.ms), ms(checked.ms), ...ratioCells(checked.ms / test.ms, limit));
  }

  header("A run of transfers", "100", "1,000", "Ratio", "Target");
  const { 100: few, 1000: many } = inTurns(3, ["100", "1000"], (count) => {
    const [plain, checked] = ["test", "cofhe:check"].map((task) =>
      hardhat2([task, "transfers.js"], { TRANSFERS: count }),
    );
    return { ms: checked.ms, added: checked.ms - plain.ms, megabytes: Number(/heap (.*)/.exec(checked.output)[1]) };
  });
  row("`cofhe:check`", ms(few.ms), ms(many.ms), ...ratioCells(many.ms / few.ms, 10));
  // Hardhat's chain slows as it grows, with or without the checker.
  row("What it adds to `test`", ms(few.added), ms(many.added), ...ratioCells(many.added / few.added, 10));
  const sizes = [few, many].map(({ megabytes }) => `${megabytes.toFixed(0)} MB`);
  row("JavaScript heap", ...sizes, ...ratioCells(many.megabytes / few.megabytes, 1.1));
}

module.exports = { printCheck };
