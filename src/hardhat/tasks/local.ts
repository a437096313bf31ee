import { TASK_NODE_CREATE_SERVER } from "hardhat/builtin-tasks/task-names";
import { subtask, task, types } from "hardhat/config";
import type { EIP1193Provider } from "hardhat/types";
import type { LocalCofhe, LocalOptions } from "../local-cofhe";
import { LOCALCOFHE_PORT } from "../network-presets";
import { TASK_COFHE_LOCAL } from "../task-names";

let local: LocalCofhe | undefined;

task(TASK_COFHE_LOCAL, "Starts a local CoFHE: a chain with the mocks, and a gateway with real TFHE encryption")
  .addOptionalParam("port", "The chain's port", LOCALCOFHE_PORT, types.int)
  .addOptionalParam(
    "gatewayPort",
    "One port for all of the gateway's routes, in place of 9448, 3001 and 3000",
    undefined,
    types.int,
  )
  .addOptionalParam("latency", "Seconds before a decryption is answered", 0, types.float)
  .addOptionalParam("hostname", "The address to listen on", "127.0.0.1", types.string)
  .setAction(async (options: LocalOptions, hre) => {
    const { LocalCofhe } = await import("../local-cofhe");
    local = new LocalCofhe(hre, options);
    await local.run();
  });

// The last step of the node task before it listens, so the chain and the gateway come up together.
subtask(TASK_NODE_CREATE_SERVER, async (args: { provider: EIP1193Provider }, _, runSuper) =>
  runSuper(local === undefined ? args : { ...args, provider: await local.attach(args.provider) }),
);
