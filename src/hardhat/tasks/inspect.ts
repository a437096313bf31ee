import { task, types } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type { Provider } from "../../mocks/rpc";
import { toWord } from "../../protocol/handle";
import { isOnThrowawayChain, mocksProvider } from "../networks";
import { reportingErrors } from "../plugin-error";
import { TASK_COFHE_EXPLAIN, TASK_COFHE_TRACE } from "../task-names";

task(TASK_COFHE_TRACE, "Lists the FHE operations of a transaction on a running node")
  .addPositionalParam("hash", "The transaction's hash")
  .addFlag("json", "Print JSON")
  .setAction(({ hash, json }: { hash: string; json: boolean }, hre) =>
    reportingErrors(async () => {
      const { trace, formatTrace } = await import("../../mocks/trace");
      const result = await trace(await runningNode(hre, TASK_COFHE_TRACE), hash);
      console.log(json ? toJson(result) : formatTrace(result));
    }),
  );

task(TASK_COFHE_EXPLAIN, "Shows the FHE operations behind a handle on a running node")
  .addPositionalParam("handle", "The handle, in hex or decimal")
  .addOptionalParam("depth", "How many levels of operands to show", undefined, types.int)
  .addFlag("json", "Print JSON")
  .setAction(({ handle, depth, json }: { handle: string; depth?: number; json: boolean }, hre) =>
    reportingErrors(async () => {
      const { ancestry, formatAncestry } = await import("../../mocks/ancestry");
      const result = await ancestry(await runningNode(hre, TASK_COFHE_EXPLAIN), handle, { depth });
      console.log(json ? toJson(result) : formatAncestry(result));
    }),
  );

/** A command's own in-process chain is empty, so with no --network it looks at `localhost`. */
async function runningNode(hre: HardhatRuntimeEnvironment, name: string): Promise<Provider> {
  if (!isOnThrowawayChain(hre, name) || hre.hardhatArguments.network !== undefined) return mocksProvider(hre);
  const { createProvider } = await import("hardhat/internal/core/providers/construction");
  return createProvider(hre.config, "localhost");
}

/** Handles in hex and values in decimal, as strings, because JSON's numbers are too small for either. */
function toJson(result: unknown): string {
  const write = (key: string, value: unknown): unknown =>
    typeof value !== "bigint" ? value : key === "value" ? value.toString() : toWord(value);
  return JSON.stringify(result, write, 2);
}
