// The named exports of the plugins that this one replaces, where they take Hardhat 2's environment.
import type { Signer, TransactionReceipt } from "ethers";
import type { HardhatRuntimeEnvironment as Hre } from "hardhat/types";
import type { CofhejsPermit } from "../runtime/adapters/client-types";
import * as cofhejs from "../runtime/adapters/cofhejs";
import * as faucet from "../runtime/adapters/faucet";
import type { Result } from "../runtime/adapters/results";
import * as deployment from "../runtime/deployment";
import { hostOf } from "./host";

/** Installs the mocks if the network is a development chain that lacks them. It keeps their state if it has them. */
export function deployMocks(hre: Hre, options?: deployment.DeployMocksArgs): Promise<void> {
  return deployment.deployMocks(hostOf(hre), options);
}

export function isPermittedCofheEnvironment(hre: Hre, environment: string): boolean {
  return cofhejs.isPermittedCofheEnvironment(hostOf(hre), environment);
}

export function cofhejs_initializeWithHardhatSigner(
  hre: Hre,
  signer: Signer,
  params?: cofhejs.HHSignerInitializationParams,
): Promise<Result<CofhejsPermit | undefined>> {
  return cofhejs.cofhejs_initializeWithHardhatSigner(hostOf(hre), signer, params);
}

/** Sends `amount` ether, 10 by default. */
export function localcofheFundAccount(hre: Hre, toAddress: string, amount?: string): Promise<TransactionReceipt> {
  return faucet.localcofheFundAccount(hostOf(hre), toAddress, amount);
}

/** Funds an account that holds less than 1 ether. */
export function localcofheFundWalletIfNeeded(hre: Hre, walletAddress: string): Promise<void> {
  return faucet.localcofheFundWalletIfNeeded(hostOf(hre), walletAddress);
}

export function mock_withLogs<T>(hre: Hre, name: string, run: () => T): Promise<Awaited<T>> {
  return hre.cofhe.mocks.withLogs(name, run);
}

export function mock_setLoggingEnabled(hre: Hre, enabled: boolean, name?: string): Promise<void> {
  return enabled ? hre.cofhe.mocks.enableLogs(name) : hre.cofhe.mocks.disableLogs();
}
