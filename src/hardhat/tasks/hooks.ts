import { TASK_NODE_GET_PROVIDER, TASK_NODE_SERVER_READY, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { subtask, task } from "hardhat/config";
import type { EthereumProvider, HardhatRuntimeEnvironment } from "hardhat/types";
import { messageOf } from "../../protocol/text";
import { announceMocks, deployMocks, skipsAutomaticInstall } from "../deployment";
import { registerMatchers } from "../matchers";
import { hasDevelopmentChainId, mayBeDevelopmentChain, requireHardfork } from "../networks";
import { wrapProvider, wrapWhenStarted } from "../provider/wrap-provider";

task(TASK_TEST, async (args: unknown, hre, runSuper) => {
  // solidity-coverage replaces the provider before it runs this task.
  wrapWhenStarted(hre);
  registerMatchers(hre);
  if (!skipsAutomaticInstall()) await prepareForTests(hre);
  return runSuper(args);
});

subtask(TASK_NODE_GET_PROVIDER, async (args: unknown, { config, network }, runSuper) => {
  if (!skipsAutomaticInstall()) requireHardfork(config.networks.hardhat);
  const provider = (await runSuper(args)) as EthereumProvider;
  // With another defaultNetwork, the node makes a provider of its own.
  return network.name === "hardhat" ? provider : wrapProvider(provider, config, "hardhat");
});

subtask(TASK_NODE_SERVER_READY, async (args: unknown, hre, runSuper) => {
  await runSuper(args);
  if (!skipsAutomaticInstall()) announceMocks(hre, hre.config.cofhe, "hardhat");
});

async function prepareForTests(hre: HardhatRuntimeEnvironment): Promise<void> {
  const { config } = hre.network;
  if (!("url" in config)) {
    // The provider installs the mocks when it starts. Starting it here, before compiling, would cost stack traces.
    requireHardfork(config);
    announceMocks(hre);
  } else if (mayBeDevelopmentChain(config) && (config.chainId === undefined || hasDevelopmentChainId(config))) {
    await deployMocks(hre).catch((error: { number?: number }) => {
      // HH108: no node answers. Tests that need it will say so, and the others should run.
      if (error.number !== 108) throw error;
      console.warn(`CoFHE mocks skipped: ${messageOf(error)}`);
    });
  }
}
