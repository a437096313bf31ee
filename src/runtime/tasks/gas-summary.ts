import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { temporaryFolder } from "../../check/run/temporary-folder";
import { BlockWatcher } from "../../mocks/blocks/block-watcher";
import { addCost, type Cost, costOf, type Costs, formatCosts } from "../../mocks/events/costs";
import { type Log, receiptOf, type Transaction, transactionOf } from "../../mocks/blocks/mined";
import { forkBlockOf, type Provider, quantity, rpc } from "../../mocks/rpc";
import { TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { messageOf } from "../../protocol/text";
import { Names } from "../../replay/names";
import { GAS_SUMMARY_VARIABLE } from "../config";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";
import { outputTaken } from "./output";

/**
 * A snapshot drops receipts, and tests may run in other processes, so each process notes its transactions in a folder
 * as they are mined. It is safe to repeat.
 */
export function startGasSummary(): void {
  process.env[GAS_SUMMARY_VARIABLE] ||= temporaryFolder("cofhe-gas-").path;
}

/** Prints the table, when the tests have ended. */
export async function endGasSummary(): Promise<void> {
  const folder = process.env[GAS_SUMMARY_VARIABLE];
  Reflect.deleteProperty(process.env, GAS_SUMMARY_VARIABLE);
  if (folder) console.log(`${formatCosts(costsIn(folder))}\n`);
  await outputTaken();
}

/** Notes the transactions of one chain while a summary is being gathered. */
export function watchCosts(host: Host, provider: Provider): BlockWatcher {
  const measure = measurer(host, provider);
  return new BlockWatcher(provider, {
    async mined({ transactions }) {
      const folder = process.env[GAS_SUMMARY_VARIABLE];
      for (const transaction of transactions) {
        const entry = await measure(transaction);
        if (entry !== undefined && folder && existsSync(folder))
          appendFileSync(path.join(folder, `${process.pid}.jsonl`), `${JSON.stringify(entry)}\n`);
      }
    },
    failed: (error) => console.warn(`A transaction is missing from the gas summary: ${messageOf(error)}`),
  });
}

/** Of the run so far under `gasSummary`, and otherwise of the transactions that are on the chain now. */
export async function printGasSummary(host: Host): Promise<void> {
  const folder = process.env[GAS_SUMMARY_VARIABLE];
  console.log(formatCosts(folder ? costsIn(folder) : await costsOnChain(host, mocksProvider(host))));
}

function measurer(host: Host, provider: Provider): (transaction: Transaction) => Promise<[string, Cost] | undefined> {
  const names = new Names(host, provider);
  return async (transaction) => {
    const cost = costOf(await receiptOf(provider, transaction.hash));
    return cost && [await names.call(transaction), cost];
  };
}

function costsIn(folder: string): Costs {
  const costs: Costs = {};
  for (const file of readdirSync(folder)) {
    for (const line of readFileSync(path.join(folder, file), "utf8").split("\n").slice(0, -1))
      addCost(costs, ...(JSON.parse(line) as [string, Cost]));
  }
  return costs;
}

async function costsOnChain(host: Host, provider: Provider): Promise<Costs> {
  const first = ((await forkBlockOf(provider)) ?? -1) + 1;
  const last = Number(await rpc(provider, "eth_blockNumber"));
  const filter = { address: TASK_MANAGER_ADDRESS, fromBlock: quantity(first), toBlock: quantity(last) };
  const logs = first > last ? [] : await rpc<Log[]>(provider, "eth_getLogs", filter);
  const measure = measurer(host, provider);
  const costs = {};
  for (const hash of new Set(logs.map(({ transactionHash }) => transactionHash)))
    addCost(costs, ...(await measure(await transactionOf(provider, hash)))!);
  return costs;
}
