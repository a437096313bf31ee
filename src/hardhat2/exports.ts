// The named exports of the plugins that this one replaces, where they take Hardhat 2's environment.
import type { Contract, Signer, TransactionReceipt } from "ethers";
import type { HardhatRuntimeEnvironment as Hre } from "hardhat/types";
import { MOCK_ADDRESSES } from "../mocks/names";
import { show } from "../protocol/text";
import { pluginError } from "../runtime/plugin-error";
import type { CofhejsPermit } from "../runtime/adapters/client-types";
import type { HHSignerInitializationParams } from "../runtime/adapters/cofhejs";
import * as environments from "../runtime/adapters/cofhejs-environments";
import type { Result } from "../runtime/adapters/results";
import type { DeployMocksArgs } from "../runtime/networks/deployment";
import type { Host } from "../runtime/host";
import { requireHardhat2 } from "../runtime/project/import-forms";
import { hostOf } from "./host";
import { mockNamed } from "../runtime/project/mock-artifacts";

export type {} from "./ethers-types";

const inCofhe = (call: string): string => `const { cofhe } = await network.create(); ${call}`;
const FAUCET = 'await hre.tasks.getTask("cofhe:faucet").run({ address });';

function hostFor(hre: Hre, name: string, onHardhat3: string): Host {
  requireHardhat2(name, onHardhat3);
  return hostOf(hre);
}

/** Installs the mocks if the network is a development chain that lacks them. It keeps their state if it has them. */
export async function deployMocks(hre: Hre, options?: DeployMocksArgs): Promise<void> {
  return (await import("../runtime/networks/deployment")).deployMocks(
    hostFor(hre, "deployMocks", inCofhe("await cofhe.mocks.deployMocks();")),
    options,
  );
}

/** The mock that an artifact of `@cofhe/mock-contracts` names, with the ABI and the address that it has here. */
export async function getFixedMockContract(hre: Hre, artifact: { contractName: string }): Promise<Contract> {
  const host = hostFor(hre, "getFixedMockContract", inCofhe("await cofhe.mocks.getMockTaskManager();"));
  const name = mockNamed(artifact?.contractName);
  if (name === undefined) {
    throw pluginError(
      `There is no mock named ${show(artifact?.contractName)}. Pass an artifact whose contractName is one of: ` +
        `${Object.keys(MOCK_ADDRESSES).join(", ")}.`,
    );
  }
  const ethers = await (await import("../runtime/api/accounts")).ethersOf(host);
  const [signer] = await ethers.getSigners();
  return (await import("../mocks/contracts")).mockContract(name, signer ?? ethers.provider) as unknown as Contract;
}

export function isPermittedCofheEnvironment(hre: Hre, environment: string): boolean {
  const host = hostFor(hre, "isPermittedCofheEnvironment", inCofhe("cofhe.isPermittedEnvironment(environment);"));
  return environments.isPermittedCofheEnvironment(host, environment);
}

export async function cofhejs_initializeWithHardhatSigner(
  hre: Hre,
  signer: Signer,
  params?: HHSignerInitializationParams,
): Promise<Result<CofhejsPermit | undefined>> {
  const host = hostFor(
    hre,
    "cofhejs_initializeWithHardhatSigner",
    inCofhe("await cofhe.initializeWithHardhatSigner(signer);"),
  );
  return (await import("../runtime/adapters/cofhejs")).cofhejs_initializeWithHardhatSigner(host, signer, params);
}

/** Sends `amount` ether, 10 by default. */
export async function localcofheFundAccount(hre: Hre, toAddress: string, amount?: string): Promise<TransactionReceipt> {
  return (await import("../runtime/adapters/faucet")).localcofheFundAccount(
    hostFor(hre, "localcofheFundAccount", FAUCET),
    toAddress,
    amount,
  );
}

/** Funds an account that holds less than 1 ether. */
export async function localcofheFundWalletIfNeeded(hre: Hre, walletAddress: string): Promise<void> {
  return (await import("../runtime/adapters/faucet")).localcofheFundWalletIfNeeded(
    hostFor(hre, "localcofheFundWalletIfNeeded", FAUCET),
    walletAddress,
  );
}

export function mock_withLogs<T>(hre: Hre, name: string, run: () => T): Promise<Awaited<T>> {
  requireHardhat2("mock_withLogs", inCofhe("await cofhe.mocks.withLogs(name, run);"));
  return hre.cofhe.mocks.withLogs(name, run);
}

export function mock_setLoggingEnabled(hre: Hre, enabled: boolean, name?: string): Promise<void> {
  requireHardhat2("mock_setLoggingEnabled", inCofhe(`await cofhe.mocks.${enabled ? "enable" : "disable"}Logs();`));
  return enabled ? hre.cofhe.mocks.enableLogs(name) : hre.cofhe.mocks.disableLogs();
}

/** Prints the table of `gasSummary` now. */
export async function printMockGasSummary(hre: Hre): Promise<void> {
  const host = hostFor(hre, "printMockGasSummary", "cofhe: { gasSummary: true } in the config.");
  return (await import("../runtime/tasks/gas-summary")).printGasSummary(host);
}
