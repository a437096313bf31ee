import { TASK_NODE, TASK_NODE_GET_PROVIDER, TASK_NODE_SERVER_READY, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { subtask, task, types } from "hardhat/config";
import type { ConfigurableTaskDefinition, EthereumProvider } from "hardhat/types";
import type { Dashboard } from "../../dashboard/dashboard";
import {
  announceMocks,
  prepareForTests,
  skipsAutomaticInstall,
  warnOfRetiredContracts,
} from "../../runtime/networks/deployment";
import { registerMatchers } from "../../runtime/matchers/register";
import { requireHardfork } from "../../runtime/networks/development-chains";
import type { DashboardFlags } from "../../runtime/tasks/dashboard";
import { hostOf, networkNamed } from "../host";
import { wrapProvider, wrapWhenStarted } from "../wrap-provider";

task(TASK_TEST, async (args: unknown, hre, runSuper) => {
  // solidity-coverage replaces the provider before it runs this task.
  wrapWhenStarted(hre);
  registerMatchers(hre.config.paths.root, () => hostOf(hre));
  await prepareForTests(hostOf(hre));
  if (!hre.config.cofhe.gasSummary) return runSuper(args);
  const { endGasSummary, startGasSummary } = await import("../../runtime/tasks/gas-summary");
  startGasSummary();
  return runSuper(args).finally(endGasSummary);
});

export function withDashboardFlags(definition: ConfigurableTaskDefinition): ConfigurableTaskDefinition {
  return definition
    .addFlag("dashboard", "Serve a page with the chain's encrypted values, transactions and reads")
    .addOptionalParam("dashboardPort", "That page's port. Default: the first free one from 8555", undefined, types.int);
}

let dashboard: Dashboard | undefined;

withDashboardFlags(task(TASK_NODE)).setAction(async (args: DashboardFlags, hre, runSuper) => {
  if (args.dashboard || args.dashboardPort !== undefined)
    dashboard = await (await import("../../runtime/tasks/dashboard")).openDashboard(hre.config.paths, args);
  return runSuper(args);
});

subtask(TASK_NODE_GET_PROVIDER, async (args: unknown, hre, runSuper) => {
  if (!skipsAutomaticInstall()) requireHardfork(networkNamed(hre, "hardhat"));
  const provider = (await runSuper(args)) as EthereumProvider;
  // With another defaultNetwork, the node makes a provider of its own.
  return hre.network.name === "hardhat" ? provider : wrapProvider(provider, hre, "hardhat");
});

subtask(TASK_NODE_SERVER_READY, async (args: { provider: EthereumProvider }, hre, runSuper) => {
  await runSuper(args);
  if (!skipsAutomaticInstall()) announceMocks({ ...hostOf(hre), network: networkNamed(hre, "hardhat") });
  warnOfRetiredContracts(hostOf(hre));
  if (dashboard) await (await import("../../runtime/tasks/dashboard")).attachDashboard(dashboard, args.provider);
});
