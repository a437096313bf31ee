import { task, types } from "hardhat/config";
import { deployMocks, type DeployMocksArgs } from "../../runtime/networks/deployment";
import { setLogOps, useFaucet, warnIfFleeting } from "../../runtime/tasks/actions";
import {
  TASK_COFHE_MOCKS_DEPLOY,
  TASK_COFHE_MOCKS_SET_LOG_OPS,
  TASK_COFHE_USE_FAUCET,
} from "../../runtime/tasks/names";
import { hostOf } from "../host";

task(TASK_COFHE_MOCKS_DEPLOY, "Installs the CoFHE mocks on a development chain that lacks them")
  .addOptionalParam("silent", "Print nothing", false, types.boolean)
  .addOptionalParam("deployTestBed", "Accepted and ignored", false, types.boolean)
  .setAction((args: DeployMocksArgs, hre) => deployMocks(hostOf(hre), args));

task(TASK_COFHE_MOCKS_SET_LOG_OPS, "Turns the CoFHE mocks' operation logs on or off")
  .addOptionalParam("enable", "true or false", false, types.boolean)
  .setAction(async ({ enable }: { enable: boolean }, hre) => {
    await setLogOps(hostOf(hre), enable);
    warnIfFleeting(hostOf(hre), TASK_COFHE_MOCKS_SET_LOG_OPS);
  });

task(TASK_COFHE_USE_FAUCET, "Sends 10 ETH to an account on a local chain")
  .addOptionalParam("address", "The account to fund", undefined, types.string)
  .setAction(async ({ address }: { address?: string }, hre) => {
    await useFaucet(hostOf(hre), address);
    warnIfFleeting(hostOf(hre), TASK_COFHE_USE_FAUCET);
  });
