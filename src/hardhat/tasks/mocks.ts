import { task, types } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { localcofheFundAccount } from "../adapters/faucet";
import { deployMocks, type DeployMocksArgs } from "../deployment";
import { isOnThrowawayChain } from "../networks";
import { pluginError, reportingErrors } from "../plugin-error";
import { TASK_COFHE_MOCKS_DEPLOY, TASK_COFHE_MOCKS_SET_LOG_OPS, TASK_COFHE_USE_FAUCET } from "../task-names";

task(TASK_COFHE_MOCKS_DEPLOY, "Installs the CoFHE mocks on a development chain that lacks them")
  .addOptionalParam("silent", "Print nothing", false, types.boolean)
  .addOptionalParam("deployTestBed", "Accepted and ignored", false, types.boolean)
  .setAction((args: DeployMocksArgs, hre) => deployMocks(hre, args));

task(TASK_COFHE_MOCKS_SET_LOG_OPS, "Turns the CoFHE mocks' operation logs on or off")
  .addOptionalParam("enable", "true or false", false, types.boolean)
  .setAction(async ({ enable }: { enable: boolean }, hre) => {
    await reportingErrors(() => (enable ? hre.cofhe.mocks.enableLogs() : hre.cofhe.mocks.disableLogs()));
    warnIfFleeting(hre, TASK_COFHE_MOCKS_SET_LOG_OPS);
  });

task(TASK_COFHE_USE_FAUCET, "Sends 10 ETH to an account on a local chain")
  .addOptionalParam("address", "The account to fund", undefined, types.string)
  .setAction(async ({ address }: { address?: string }, hre) => {
    if (address === undefined) throw pluginError("Name the account to fund: --address 0x…");
    const receipt = await localcofheFundAccount(hre, address);
    console.log(`Sent 10 ETH to ${receipt.to} in transaction ${receipt.hash}.`);
    warnIfFleeting(hre, TASK_COFHE_USE_FAUCET);
  });

function warnIfFleeting(hre: HardhatRuntimeEnvironment, name: string): void {
  if (isOnThrowawayChain(hre, name))
    console.warn("That chain ends with this command. For a running node, add --network localhost.");
}
