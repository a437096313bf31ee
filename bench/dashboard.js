const { Interface, toBeHex } = require("ethers");
const { execFileSync } = require("node:child_process");
const { setTimeout: pause } = require("node:timers/promises");
const { launchBrowser } = require("../test/support/browser");
const { freePort, httpProvider, Project } = require("../test/support/project");
const { median } = require("./subjects");
const { header, ms, ratioCells, row } = require("./table");

const SIZES = [1_000, 10_000];
const ROUNDS = 9;
/** In a burst the dashboard falls behind. With pauses it works between the transactions, and redraws the page. */
const PACES = [
  { label: "In a burst", count: 50, pauseMs: 0 },
  { label: "Ten a second", count: 20, pauseMs: 100 },
];

/** A node with a Ledger. Each transfer is to a new account, and so makes a new variable. */
async function startLedger({ directory, environment }, flags) {
  const project = new Project(directory);
  const node = await project.startNode(flags, environment("ours"));
  const rpc = (method, ...params) => httpProvider(node.url).request({ method, params });
  const { abi, bytecode } = JSON.parse(project.read("artifacts/ours/contracts/Workloads.sol/Ledger.json"));
  const [[from], ledger] = [await rpc("eth_accounts"), new Interface(abi)];
  const send = (call) => rpc("eth_sendTransaction", { from, gas: "0x100000", ...call });
  const { contractAddress: to } = await rpc(
    "eth_getTransactionReceipt",
    await send({ data: bytecode, gas: "0x400000" }),
  );
  let sent = 0;

  /** The mean time of one. */
  async function transfer(count, pauseMs = 0) {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const data = ledger.encodeFunctionData("transfer", [toBeHex(2n ** 159n + BigInt(++sent), 20), sent]);
      const start = performance.now();
      await send({ to, data });
      total += performance.now() - start;
      if (pauseMs > 0) await pause(pauseMs);
    }
    node.output = "";
    return total / count;
  }

  const kilobytes = () => Number(execFileSync("ps", ["-o", "rss=", "-p", `${node.child.pid}`]));
  return {
    node,
    transfer,
    fillTo: (size) => transfer(size - sent),
    memory: () => `${Math.round(kilobytes() / 1024)} MB`,
  };
}

async function timed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

async function printDashboard(project) {
  const url = `http://127.0.0.1:${await freePort()}/`;
  const plain = await startLedger(project, []);
  const shown = await startLedger(project, ["--dashboard-port", new URL(url).port]);
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto(url);
  const caughtUp = async () => {
    while ((await (await fetch(url)).text()).includes("still to look at"));
    // The open page is redrawn a little later, and that must not count against the other node.
    await pause(1_000);
  };

  header("`Ledger.transfer` on a node", "Without the dashboard", "With it open", "Ratio", "Target");
  for (const each of [plain, shown]) await each.transfer(50);
  for (const { label, count, pauseMs } of PACES) {
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      await caughtUp();
      rounds.push([await plain.transfer(count, pauseMs), await shown.transfer(count, pauseMs)]);
    }
    const [without, open] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
    row(label, ms(without), ms(open), ...ratioCells(open / without, 1.3));
  }

  header(
    "Transactions",
    "Memory without",
    "With",
    "Catching up after the burst",
    "The page's load",
    "Growth",
    "Target",
  );
  let first;
  for (const size of SIZES) {
    for (const each of [plain, shown]) await each.fillTo(size);
    const catchingUp = await timed(caughtUp);
    const loads = [];
    for (let round = 0; round < ROUNDS; round++) loads.push(await timed(() => page.goto(url)));
    const load = median(loads);
    const growth = first === undefined ? ["", ""] : ratioCells(load / first, 2);
    row(
      size.toLocaleString("en"),
      plain.memory(),
      shown.memory(),
      `${Math.round(catchingUp / 1000)} s`,
      ms(load),
      ...growth,
    );
    first ??= load;
  }
  await Promise.all([browser.close(), plain.node.stop(), shown.node.stop()]);
}

module.exports = { printDashboard };
