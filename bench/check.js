const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installProject, onNode22, pack, projectPath } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { inTurns, PEAK } = require("./subjects");
const { header, ms, ratioCells, row } = require("./table");

const TOKEN = "fixtures/confidential-token";

/** It is a search itself, and would make each command seem cheap beside `test`. */
const SEARCHING = "supply.test.ts";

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

/** A balance with this many operations behind it, whose last step wraps only if the very first input is zero. */
const DEEP = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
contract Deep {
  euint64 value;
  function start(InEuint32 calldata input) external { FHE.allowThis(value = FHE.asEuint64(FHE.asEuint32(input))); }
  function grow() external {
    (euint64 grown, euint64 one) = (value, FHE.asEuint64(1));
    for (uint256 i = 0; i < 100; ++i) grown = FHE.add(grown, one);
    FHE.allowThis(value = grown);
  }
  function finish(uint64 cost) external { FHE.allowThis(value = FHE.sub(value, FHE.asEuint64(cost))); }
}`;

const DEEP_TEST = `const hre = require("hardhat");
it("grows", async function () {
  this.timeout(0);
  const deep = (await hre.cofhe.client()).wrap(await hre.ethers.deployContract("Deep"));
  await deep.start(5n);
  for (let depth = 0; depth < process.env.DEPTH; depth += 100) await deep.grow();
  await deep.finish(Number(process.env.DEPTH) + 1);
});`;

const COMMANDS = {
  test: ["test"],
  summary: ["test", "--config", "summary.config.ts"],
  check: ["cofhe:check"],
  explore: ["cofhe:check", "--explore"],
};

/** The project's config with `gasSummary` on. */
function writeSummaryConfig(cwd, base) {
  const text = `import base from "${base}";\nexport default { ...base, cofhe: { gasSummary: true } };`;
  fs.writeFileSync(path.join(cwd, "summary.config.ts"), text);
}

function onHardhat2(packed) {
  const cwd = installProject("bench-token", TOKEN, { "hardhat-cofhe": packed });
  const write = (file, text) => fs.writeFileSync(path.join(cwd, file), text);
  fs.rmSync(path.join(cwd, "test", SEARCHING));
  write("transfers.js", TRANSFERS);
  write("deep.js", DEEP_TEST);
  writeSummaryConfig(cwd, "./hardhat.config");
  const run = runner(process.execPath, "node_modules/hardhat/internal/cli/bootstrap.js", cwd);
  return Object.assign(run, { write });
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
  writeSummaryConfig(cwd, "./hardhat.config.js");
  write(
    "settings.ts",
    fs.readFileSync(path.join(cwd, "settings.ts"), "utf8").replace("evmVersion:", "optimizer: { enabled: true }, $&"),
  );
  for (const name of fs.readdirSync(path.join(ROOT, TOKEN, "test")).filter((each) => each !== SEARCHING)) {
    const ported = fs
      .readFileSync(path.join(ROOT, TOKEN, "test", name), "utf8")
      .replace(/from "(hardhat|@nomicfoundation\/hardhat-network-helpers)"/g, 'from "../../connection.js"')
      .replaceAll("changeTokenBalance(", "$&ethers, ");
    write(`test/mocha/${name}`, ported);
  }
  return runner(projectPath("node-22/node_modules/node/bin/node"), "node_modules/hardhat/dist/src/cli.js", cwd);
}

function runner(node, cli, cwd) {
  fs.writeFileSync(path.join(cwd, "peak.cjs"), PEAK);
  /** @param finding What the command is to exit with 1 for, if it is. */
  return (args, env, finding) => {
    const start = performance.now();
    const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" };
    const { status, stdout, stderr } = spawnSync(
      node,
      ["--expose-gc", "--require", "./peak.cjs", cli, ...args],
      options,
    );
    if (finding ? !finding.test(stdout) : status !== 0) throw new Error(`${args.join(" ")}:\n${stdout}${stderr}`);
    return { output: stdout, ms: performance.now() - start, peak: Number(/peak (.*)/.exec(stdout)[1]) };
  };
}

const megabytes = (size) => `${size.toFixed(0)} MB`;

function printSuite(label, hardhat) {
  hardhat(["test"]);
  const times = inTurns(5, Object.keys(COMMANDS), (name) => ({ ms: hardhat(COMMANDS[name]).ms }));
  header(`The token example's suite, on ${label}`, "`test`", "This", "Ratio", "Target");
  for (const [name, title, limit] of [
    ["summary", "`test` with `gasSummary`", 1.1],
    ["check", "`cofhe:check`", 1.6],
    ["explore", "`cofhe:check --explore`", 4],
  ])
    row(title, ms(times.test.ms), ms(times[name].ms), ...ratioCells(times[name].ms / times.test.ms, limit));
}

function printTransfers(hardhat) {
  header("A run of transfers", "100", "1,000", "Ratio", "Target");
  const { 100: few, 1000: many } = inTurns(3, ["100", "1000"], (count) => {
    const [check, explore] = [COMMANDS.check, COMMANDS.explore].map((args) =>
      hardhat([...args, "transfers.js"], { TRANSFERS: count }),
    );
    const heap = ({ output }) => Number(/heap (.*)/.exec(output)[1]);
    return {
      check: check.ms,
      checkHeap: heap(check),
      explore: explore.ms,
      exploreHeap: heap(explore),
      peak: explore.peak,
    };
  });
  for (const [field, title, format, limit] of [
    ["check", "`cofhe:check`", ms, 10],
    ["checkHeap", "Its JavaScript heap", megabytes, 1.1],
    ["explore", "`cofhe:check --explore`", ms, 10],
    ["exploreHeap", "Its JavaScript heap", megabytes, 2],
    ["peak", "Its peak memory", megabytes, 2],
  ])
    row(title, format(few[field]), format(many[field]), ...ratioCells(many[field] / few[field], limit));
  header("100 transfers", "`cofhe:check`", "With `--explore`", "Ratio", "Target");
  row("Time", ms(few.check), ms(few.explore), ...ratioCells(few.explore / few.check, 2));
}

function printDeepHistory(hardhat) {
  hardhat.write("contracts/Deep.sol", DEEP);
  hardhat(["compile"]);
  header("`--explore` on a history this deep", "1,000", "10,000", "Ratio", "Target");
  const { 1000: shallow, 10000: deep } = inTurns(3, ["1000", "10000"], (depth) =>
    hardhat([...COMMANDS.explore, "deep.js"], { DEPTH: depth }, /in Deep.finish[^]*with 0 for the input/),
  );
  row("Time", ms(shallow.ms), ms(deep.ms), ...ratioCells(deep.ms / shallow.ms, 10));
  row("Peak memory", megabytes(shallow.peak), megabytes(deep.peak), ...ratioCells(deep.peak / shallow.peak, 2));
}

function printCheck() {
  const packed = pack();
  const hardhat2 = onHardhat2(packed);
  printSuite("Hardhat 2", hardhat2);
  printSuite("Hardhat 3", onHardhat3(packed));
  printTransfers(hardhat2);
  printDeepHistory(hardhat2);
}

module.exports = { printCheck };
