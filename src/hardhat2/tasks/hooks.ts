import { TASK_NODE_GET_PROVIDER, TASK_NODE_SERVER_READY, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { subtask, task } from "hardhat/config";
import type { EthereumProvider } from "hardhat/types";
import { messageOf } from "../../protocol/text";
import { announceMocks, deployMocks, skipsAutomaticInstall, warnOfRetiredContracts } from "../../runtime/deployment";
import type { Host } from "../../runtime/host";
import { registerMatchers } from "../../runtime/matchers";
import { hasDevelopmentChainId, mayBeDevelopmentChain, requireHardfork } from "../../runtime/networks";
import { hostOf, networkNamed } from "../host";
import { wrapProvider, wrapWhenStarted } from "../wrap-provider";

task(TASK_TEST, async (args: unknown, hre, runSuper) => {
  // solidity-coverage replaces the provider before it runs this task.
  wrapWhenStarted(hre);
  registerMatchers(hostOf(hre));
  if (!skipsAutomaticInstall()) await prepareForTests(hostOf(hre));
  warnOfRetiredContracts(hostOf(hre));
  return runSuper(args);
});

subtask(TASK_NODE_GET_PROVIDER, async (args: unknown, hre, runSuper) => {
  if (!skipsAutomaticInstall()) requireHardfork(networkNamed(hre, "hardhat"));
  const provider = (await runSuper(args)) as EthereumProvider;
  // With another defaultNetwork, the node makes a provider of its own.
  return hre.network.name === "hardhat" ? provider : wrapProvider(provider, hre, "hardhat");
});

subtask(TASK_NODE_SERVER_READY, async (args: unknown, hre, runSuper) => {
  await runSuper(args);
  if (!skipsAutomaticInstall()) announceMocks({ ...hostOf(hre), network: networkNamed(hre, "hardhat") });
  warnOfRetiredContracts(hostOf(hre));
});

async function prepareForTests(host: Host): Promise<void> {
  const { network } = host;
  if (network.url === undefined) {
    // The provider installs the mocks when it starts. Starting it here, before compiling, would cost stack traces.
    requireHardfork(network);
    announceMocks(host);
  } else if (mayBeDevelopmentChain(network) && (network.chainId === undefined || hasDevelopmentChainId(network))) {
    await deployMocks(host).catch((error: { number?: number }) => {
      // HH108: no node answers. Tests that need it will say so, and the others should run.
      if (error.number !== 108) throw error;
      console.warn(`CoFHE mocks skipped: ${messageOf(error)}`);
    });
  }
}
