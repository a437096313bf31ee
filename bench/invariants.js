// The token example's supply: with expectInvariant, with the same loop sent to Hardhat, and as an invariant test of forge.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { copySources, installProject, pack } = require("../scripts/installed-projects");
const { ROOT } = require("../scripts/root");
const { Project } = require("../test/support/project");
const { median } = require("./subjects");
const { header, row, target, times } = require("./table");

const TOKEN = "fixtures/confidential-token";
const TURNS = 3;
const STATES_ON_HARDHAT = 200;

/** Runs in the token's project. All three mint and transfer among four accounts, and add up the balances after each call. */
async function measure(hre, turns, states) {
  const { cofhe, ethers } = hre;
  const clients = await Promise.all((await ethers.getSigners()).slice(0, 4).map((signer) => cofhe.client(signer)));
  const rate = async (work) => {
    await hre.network.provider.send("hardhat_reset");
    const token = await ethers.deployContract("ConfidentialToken", ["Hidden", "HID"]);
    await clients[0].wrap(token).mint(clients[1], 100n);
    const read = (accounts) => [
      token.confidentialTotalSupply(),
      ...accounts.map((each) => token.confidentialBalanceOf(each)),
    ];
    const holds = ([supply, ...balances]) => balances.reduce((sum, balance) => sum + balance) === supply;
    const start = performance.now();
    return (1000 * (await work(token, read, holds))) / (performance.now() - start);
  };
  const onHardhat = async (token, read, holds) => {
    for (let state = 0; state < states; state++) {
      const [from, to] = [state % 4, (state >> 2) % 4].map((index) => clients[index]);
      if (from === clients[0]) await from.wrap(token).mint(to, 100n);
      else await from.wrap(token).confidentialTransfer(to, BigInt(state % 50));
      if (!holds(await Promise.all(read([...clients, token]).map(cofhe.mocks.getPlaintext)))) throw new Error("broken");
    }
    return states;
  };
  const inOurEvm = async (token, read, holds) => {
    const names = token.interface.fragments
      .filter(({ type, constant }) => type === "function" && !constant)
      .map(({ name }) => name);
    const except = names.filter((name) => name !== "mint" && name !== "confidentialTransfer");
    const calls = await cofhe.mocks.expectInvariant(({ accounts }) => read(accounts), holds, { except });
    return Object.values(calls).reduce((sum, { succeeded }) => sum + succeeded, 0);
  };
  const rates = [];
  for (let turn = 0; turn < turns; turn++) rates.push([await rate(onHardhat), await rate(inOurEvm)]);
  console.log(`rates ${JSON.stringify(rates)}`);
}

function forgeRates() {
  const changes = {
    "hardhat-cofhe": pack(),
    "@fhenixprotocol/cofhe-contracts": "0.1.3",
    "@openzeppelin/contracts": "5.7.0",
  };
  const cwd = installProject("bench-foundry-token", "bench/foundry-project", changes);
  for (const folder of ["test", "no-mocks"]) fs.rmSync(path.join(cwd, folder), { recursive: true });
  copySources(`${TOKEN}/contracts`, path.join(cwd, "src"));
  copySources("bench/Supply.t.sol", path.join(cwd, "test/Supply.t.sol"));
  for (const file of ["forge.js", "solc.js"])
    fs.cpSync(path.join(ROOT, "fixtures/foundry", file), path.join(cwd, file));
  const env = {
    ...process.env,
    FOUNDRY_OPTIMIZER: "true",
    FOUNDRY_ISOLATE: "true",
    FOUNDRY_INVARIANT_RUNS: "64",
    FOUNDRY_INVARIANT_DEPTH: "28",
  };
  const args = ["forge.js", "test", "--remappings", "hardhat-cofhe/=node_modules/hardhat-cofhe/"];
  return Array.from({ length: TURNS }, () => {
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
    const [, calls, time, unit] = /PASS.*calls: (\d+), reverts: 0[^]*finished in ([\d.]+)(m?s)/.exec(stdout) ?? [];
    if (calls === undefined) throw new Error(stdout + stderr);
    return (calls * (unit === "ms" ? 1000 : 1)) / time;
  });
}

async function printInvariants() {
  const project = Project.linked(TOKEN);
  const output = await project.script(`await (${measure})(hre, ${TURNS}, ${STATES_ON_HARDHAT});`);
  fs.rmSync(project.directory, { recursive: true });
  const rates = JSON.parse(/rates (.*)/.exec(output)[1]);
  const [hardhat, ours] = [0, 1].map((index) => median(rates.map((turn) => turn[index])));
  const forge = median(forgeRates());
  header("The token example's supply", "States checked a second", "Ratio", "Target");
  row("The loop sent to Hardhat", hardhat.toFixed(0), "", "");
  row("`expectInvariant`", ours.toFixed(0), times(ours / hardhat), target("≥ 5×", ours >= 5 * hardhat));
  row("An invariant test of forge", forge.toFixed(0), times(forge / hardhat), "");
}

module.exports = { printInvariants };
