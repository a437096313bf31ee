import { isSameAddress, TASK_MANAGER_ADDRESS } from "../../protocol/addresses";
import { bitsOf, typeName } from "../../protocol/fhe-types";
import { typeOf } from "../../protocol/handle";
import { printable } from "../../protocol/text";
import type { Receipt } from "../blocks/mined";
import { depthOf, tasksIn } from "./task-events";

/** What the calls of one function cost. It is plain data, as it goes between processes. */
export interface Cost {
  /** How many calls used each amount of gas. */
  gas: Record<number, number>;
  /** The least and the most in one call. */
  operations: [number, number];
  depth: [number, number];
  /** The most in one call of each, as in `div euint64`. */
  slow: Record<string, number>;
}

/** By `Contract.function`. */
export type Costs = Record<string, Cost>;

/** On the network, one of these on a wide type is reported to take longer than a hundred other operations. */
const SLOW = /^(mul|square|div|rem)$/;
const WIDE_BITS = 64;

export const COST_COLUMNS = [
  "Function",
  "Calls",
  "Least gas",
  "Median",
  "Most",
  "Operations",
  "Depth",
  "Slow operations",
];

/** Nothing for a transaction that left no event of the task manager's. */
export function costOf({ gasUsed, logs }: Receipt): Cost | undefined {
  if (!logs.some(({ address }) => isSameAddress(address, TASK_MANAGER_ADDRESS))) return undefined;
  const tasks = tasksIn(logs);
  const slow: Cost["slow"] = {};
  for (const { name, handle } of tasks.filter((task) => SLOW.test(task.name))) {
    const key = `${name} ${typeName(typeOf(handle))}`;
    if (bitsOf(typeOf(handle)) >= WIDE_BITS) slow[key] = (slow[key] ?? 0) + 1;
  }
  const depth = depthOf(tasks);
  return { gas: { [Number(gasUsed)]: 1 }, operations: [tasks.length, tasks.length], depth: [depth, depth], slow };
}

export function addCost(costs: Costs, name: string, more: Cost): void {
  const total = costs[name];
  if (total === undefined) return void (costs[name] = more);
  for (const [gas, calls] of Object.entries(more.gas)) total.gas[+gas] = (total.gas[+gas] ?? 0) + calls;
  for (const [key, count] of Object.entries(more.slow)) total.slow[key] = Math.max(total.slow[key] ?? 0, count);
  for (const field of ["operations", "depth"] as const)
    total[field] = [Math.min(total[field][0], more[field][0]), Math.max(total[field][1], more[field][1])];
}

/** The cells under `COST_COLUMNS`, by name. */
export function costRows(costs: Costs): string[][] {
  const number = (value: number): string => value.toLocaleString("en");
  const range = (ends: number[]): string => [...new Set(ends)].map(number).join(" to ");
  return Object.keys(costs)
    .sort()
    .map((name) => {
      const { gas, operations, depth, slow } = costs[name];
      const all = Object.entries(gas)
        .flatMap(([amount, calls]) => new Array<number>(calls).fill(Number(amount)))
        .sort((a, b) => a - b);
      const median = Math.round((all[(all.length - 1) >> 1] + all[all.length >> 1]) / 2);
      const slowest = Object.keys(slow)
        .sort()
        .map((key) => (slow[key] === 1 ? key : `${key} ×${slow[key]}`));
      const counts = [all.length, all[0], median, all.at(-1)!].map(number);
      return [name, ...counts, range(operations), range(depth), slowest.join(", ")];
    });
}

export function formatCosts(costs: Costs): string {
  const rows = [COST_COLUMNS, ...costRows(costs).map((row) => row.map(printable))];
  if (rows.length === 1) return "No transaction ran an FHE operation, so there is no gas to sum up.";
  const widths = COST_COLUMNS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const isText = (column: number): boolean => column === 0 || column === widths.length - 1;
  return rows
    .map((row) =>
      row.map((cell, column) => (isText(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))),
    )
    .map((row) => row.join("  ").trimEnd())
    .join("\n");
}
