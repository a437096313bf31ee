import type { Provider } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import type { ProjectPaths } from "../../sources/project-sources";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";
import { pluginError, reportingErrors } from "../plugin-error";
import { outputTaken } from "./output";

export function printTrace(
  project: ProjectPaths,
  provider: Provider,
  { hash, json }: { hash: string; json: boolean },
): Promise<void> {
  return reportingErrors(async () => {
    const { formatTrace, traceIn } = await import("../api/inspection");
    const result = await traceIn(project, provider, hash);
    console.log(json ? toJson(result) : formatTrace(result));
    await outputTaken();
  });
}

export function printAncestry(
  project: ProjectPaths,
  provider: Provider,
  { handle, depth, json }: { handle: string; depth?: number; json: boolean },
): Promise<void> {
  return reportingErrors(async () => {
    const { ancestryIn, formatAncestry } = await import("../api/inspection");
    const result = await ancestryIn(project, provider, handle, { depth });
    console.log(json ? toJson(result) : formatAncestry(result));
    await outputTaken();
  });
}

export function setLogOps(host: Host, enable: boolean): Promise<void> {
  return reportingErrors(async () => {
    const { enableLogs, disableLogs } = await import("../../mocks/logs");
    await (enable ? enableLogs : disableLogs)(mocksProvider(host));
  });
}

export async function useFaucet(host: Host, address: string | undefined): Promise<void> {
  if (address === undefined) throw pluginError("Name the account to fund: --address 0x…");
  const { localcofheFundAccount } = await import("../adapters/faucet");
  const receipt = await localcofheFundAccount(host, address);
  console.log(`Sent 10 ETH to ${receipt.to} in transaction ${receipt.hash}.`);
}

/** Whether this task is the command itself, on an in-process chain that ends when it does. */
export function isOnThrowawayChain({ network }: Host, task: string): boolean {
  return network.url === undefined && process.argv.includes(task);
}

export function warnIfFleeting(host: Host, ...taskNames: string[]): void {
  if (taskNames.some((task) => isOnThrowawayChain(host, task)))
    console.warn("That chain ends with this command. For a running node, add --network localhost.");
}

export function ownChainError(): Error {
  return pluginError(
    "cofhe:local starts its own chain, so leave --network out. Other commands reach it with --network localcofhe.",
  );
}

/** Handles in hex and values in decimal, as strings, because JSON's numbers are too small for either. */
function toJson(result: unknown): string {
  const write = (key: string, value: unknown): unknown =>
    typeof value !== "bigint" ? value : key === "value" ? value.toString() : toWord(value);
  return JSON.stringify(result, write, 2);
}
