const hre = require("hardhat");
const { freshChain } = require("./chain");
const { captureOutput } = require("./output");
const { RECORDINGS } = require("./recordings");
const { OP, resetWithCallers, runCalls } = require("./task-manager");

/** Measured on the network's contracts: the second transaction of each kind. */
const NETWORK_WORKLOADS = require("../network-workloads.json");

async function workloadGas({ logs }) {
  const { tally, ledger, auction, bob } = await freshChain("Tally", "Ledger", "Auction");
  const workloads = [
    () => tally.increment(),
    (n) => ledger.transfer(bob, n),
    (n) => auction.settle(n, 10),
    (n) => auction.settle(10 * n, 100),
  ];
  const { result, error } = await captureOutput(async () => {
    if (logs) await hre.cofhe.mocks.enableLogs();
    const gas = {};
    for (const [index, name] of Object.keys(NETWORK_WORKLOADS).entries()) {
      await workloads[index](1000);
      gas[name] = Number((await (await workloads[index](2000)).wait()).gasUsed);
    }
    return gas;
  });
  if (error) throw error;
  return result;
}

/** Every transaction of the recorded scenarios that calls a mock from a contract, with each call's gas there and here. */
async function recordedGas() {
  const transactions = [];
  for (const { txs } of Object.values(RECORDINGS).flat()) {
    await resetWithCallers();
    for (const calls of txs) {
      const outcomes = await runCalls(calls);
      const rows = calls.map(({ ok, to, fn, args, gas }, index) => {
        const kind = fn.startsWith("createTask")
          ? Object.keys(OP).find((name) => OP[name] === args[1])
          : fn.split("(")[0];
        return { kind, ok, to, network: gas, mock: outcomes[index].gas };
      });
      if (calls[0].gas !== undefined) transactions.push(rows);
    }
  }
  return transactions;
}

/** By kind of call: the lowest and highest gas against the network's, as "mock / network (difference)". */
function extremesByKind(rows) {
  const describe = ({ mock, network }) =>
    `${mock} / ${network} (${mock < network ? "" : "+"}${((mock / network - 1) * 100).toFixed(1)}%)`;
  const sorted = rows.toSorted((a, b) => a.mock / a.network - b.mock / b.network);
  const kinds = [...new Set(rows.map(({ kind }) => kind))].sort();
  const extremes = (name) =>
    [sorted.find(({ kind }) => kind === name), sorted.findLast(({ kind }) => kind === name)].map(describe);
  return Object.fromEntries(kinds.map((kind) => [kind, extremes(kind)]));
}

module.exports = { extremesByKind, NETWORK_WORKLOADS, recordedGas, workloadGas };
