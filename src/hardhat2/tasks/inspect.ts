import { task, types } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type { Provider } from "../../mocks/rpc";
import { mocksProvider } from "../../runtime/networks";
import { reportingErrors } from "../../runtime/plugin-error";
import { isOnThrowawayChain, printAncestry, printTrace } from "../../runtime/task-actions";
import { TASK_COFHE_EXPLAIN, TASK_COFHE_TRACE } from "../../runtime/task-names";
import { hostOf } from "../host";

task(TASK_COFHE_TRACE, "Lists the FHE operations of a transaction on a running node")
  .addPositionalParam("hash", "The transaction's hash")
  .addFlag("json", "Print JSON")
  .setAction(async (args, hre) => printTrace(hre.config.paths, await runningNode(hre, TASK_COFHE_TRACE), args));

task(TASK_COFHE_EXPLAIN, "Shows the FHE operations behind a handle on a running node")
  .addPositionalParam("handle", "The handle, in hex or decimal")
  .addOptionalParam("depth", "How many levels of operands to show", undefined, types.int)
  .addFlag("json", "Print JSON")
  .setAction(async (args, hre) => printAncestry(await runningNode(hre, TASK_COFHE_EXPLAIN), args));

/** A command's own in-process chain is empty, so with no --network it looks at `localhost`. */
async function runningNode(hre: HardhatRuntimeEnvironment, name: string): Promise<Provider> {
  const host = hostOf(hre);
  if (!isOnThrowawayChain(host, name) || hre.hardhatArguments.network !== undefined)
    return reportingErrors(async () => mocksProvider(host));
  const { createProvider } = await import("hardhat/internal/core/providers/construction");
  return createProvider(hre.config, "localhost");
}
