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

/** A node with a Ledger and a dashboard. */
async function startShownLedger(project) {
  const url = `http://127.0.0.1:${await freePort()}/`;
  const ledger = await startLedger(project, ["--dashboard-port", new URL(url).port]);
  async function caughtUp() {
    while ((await (await fetch(url)).text()).includes("still to look at"));
    // The open page is redrawn a little later, and that must not count against another node.
    await pause(1_000);
  }
  return { ...ledger, url, caughtUp };
}

async function printPaces(plain, shown) {
  header("`Ledger.transfer` on a node", "Without the dashboard", "With it open", "Ratio", "Target");
  for (const each of [plain, shown]) await each.transfer(50);
  for (const { label, count, pauseMs } of PACES) {
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      await shown.caughtUp();
      rounds.push([await plain.transfer(count, pauseMs), await shown.transfer(count, pauseMs)]);
    }
    const [without, open] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
    row(label, ms(without), ms(open), ...ratioCells(open / without, 1.3));
  }
}

/** @param shown A node for each size, so that their pages can be loaded in turns. */
async function printSizes(plain, shown, page) {
  header("Transactions", "Memory without", "With", "Catching up after the burst");
  for (const [index, size] of SIZES.entries()) {
    await page.goto(shown[index].url);
    for (const each of [plain, shown[index]]) await each.fillTo(size);
    const seconds = Math.round((await timed(shown[index].caughtUp)) / 1000);
    row(size.toLocaleString("en"), plain.memory(), shown[index].memory(), `${seconds} s`);
  }

  header("Transactions", ...SIZES.map((size) => size.toLocaleString("en")), "Ratio", "Target");
  const loads = shown.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, { url }] of shown.entries()) {
      loads[index].push(await timed(() => page.goto(url)));
      // A page asks for itself again once it follows the chain.
      await pause(500);
    }
  }
  const [few, many] = loads.map(median);
  row("The page's load", ms(few), ms(many), ...ratioCells(many / few, 2));
}

async function printDashboard(project) {
  const plain = await startLedger(project, []);
  const shown = [await startShownLedger(project), await startShownLedger(project)];
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto(shown[0].url);
  await printPaces(plain, shown[0]);
  await printSizes(plain, shown, page);
  await Promise.all([browser.close(), ...[plain, ...shown].map(({ node }) => node.stop())]);
}

module.exports = { printDashboard };
