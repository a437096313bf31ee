import { TASK_NODE, TASK_NODE_CREATE_SERVER } from "hardhat/builtin-tasks/task-names";
import { subtask, task, types } from "hardhat/config";
import { ProviderWrapper } from "hardhat/plugins";
import type { EIP1193Provider, RequestArguments } from "hardhat/types";
import { LOCALCOFHE_CHAIN_ID } from "../../protocol/addresses";
import type { LocalCofhe, LocalOptions } from "../../runtime/tasks/local-cofhe";
import { LOCALCOFHE_PORT } from "../../runtime/networks/presets";
import { requireHardfork } from "../../runtime/networks/development-chains";
import { ownChainError } from "../../runtime/tasks/actions";
import { TASK_COFHE_LOCAL } from "../../runtime/tasks/names";
import type { DashboardFlags } from "../../runtime/tasks/dashboard";
import { networkNamed } from "../host";
import { withDashboardFlags } from "./hooks";

let local: LocalCofhe | undefined;

withDashboardFlags(
  task(TASK_COFHE_LOCAL, "Starts a local CoFHE: a chain with the mocks, and a gateway with real TFHE encryption"),
)
  .addOptionalParam("port", "The chain's port", LOCALCOFHE_PORT, types.int)
  .addOptionalParam(
    "gatewayPort",
    "One port for all of the gateway's routes, in place of 9448, 3001 and 3000",
    undefined,
    types.int,
  )
  .addOptionalParam("latency", "Seconds before a new value can be read: the condition readDelay", 0, types.float)
  .addOptionalParam("hostname", "The address to listen on", "127.0.0.1", types.string)
  .setAction(async (options: LocalOptions & DashboardFlags, hre) => {
    const { LocalCofhe } = await import("../../runtime/tasks/local-cofhe");
    requireHardfork(networkNamed(hre, "hardhat"));
    if (hre.network.name !== "hardhat" && hre.hardhatArguments.network !== undefined) throw ownChainError();
    local = new LocalCofhe(hre.config.cofhe, options);
    await local.prepare();
    // The SDK skips its cryptography on Hardhat's own chain id.
    hre.config.networks.hardhat.chainId = LOCALCOFHE_CHAIN_ID;
    const { hostname, port, dashboard, dashboardPort } = options;
    await hre.run(TASK_NODE, { hostname, port, dashboard, dashboardPort });
  });

// The last step of the node task before it listens, so the chain and the gateway come up together.
subtask(TASK_NODE_CREATE_SERVER, async (args: { provider: EIP1193Provider }, { userConfig }, runSuper) => {
  if (local === undefined) return runSuper(args);
  const cofhe = local;
  await cofhe.attach(args.provider, userConfig.networks?.hardhat?.loggingEnabled);
  // A wrapper also passes on the chain's events, which the server needs for subscriptions.
  class Served extends ProviderWrapper {
    request = (request: RequestArguments) => cofhe.answer(request, this._wrappedProvider);
  }
  return runSuper({ ...args, provider: new Served(args.provider) });
});
