import type { Signer } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { INPUT_SIGNER_ADDRESS } from "../../protocol/addresses";
import { hasDevelopmentChainId, mayBeDevelopmentChain } from "../networks";
import { pluginError } from "../plugin-error";
import { loadFromProject } from "../project-packages";
import type { CofhejsPermit } from "./client-types";
import type { Result } from "./results";
import { sendAsVerifier } from "./verifier-account";

export type CofheEnvironment = "MOCK" | "LOCAL" | "TESTNET" | "MAINNET";

export interface HHSignerInitializationParams {
  environment?: CofheEnvironment;
  generatePermit?: boolean;
  ignoreErrors?: boolean;
  securityZones?: number[];
  coFheUrl?: string;
  verifierUrl?: string;
  thresholdNetworkUrl?: string;
}

const ENVIRONMENTS = new Map<string, CofheEnvironment>([
  ["hardhat", "MOCK"],
  ["localhost", "MOCK"],
  ["localcofhe", "LOCAL"],
  ["eth-sepolia", "TESTNET"],
  ["arb-sepolia", "TESTNET"],
]);

export function getCofheEnvironmentFromNetwork(network: string): CofheEnvironment {
  const environment = ENVIRONMENTS.get(network);
  if (environment !== undefined) return environment;
  throw pluginError(
    `Unsupported network: ${network}. Name the cofhejs environment yourself, for example { environment: "TESTNET" }.`,
  );
}

export function isPermittedCofheEnvironment({ network }: HardhatRuntimeEnvironment, environment: string): boolean {
  return (
    (ENVIRONMENTS.get(network.name) ?? (hasDevelopmentChainId(network.config) ? "MOCK" : undefined)) === environment
  );
}

export async function cofhejs_initializeWithHardhatSigner(
  hre: HardhatRuntimeEnvironment,
  signer: Signer,
  params: HHSignerInitializationParams = {},
): Promise<Result<CofhejsPermit | undefined>> {
  const { cofhejs } = loadFromProject<typeof import("cofhejs/node")>(hre.config.paths.root, "cofhejs/node", "cofhejs");
  const { provider: chain } = hre.ethers;
  const provider = {
    getChainId: async () => (await chain.getNetwork()).chainId.toString(),
    call: (transaction: { to: string; data: string }) => chain.call(transaction),
    send: (method: string, args: unknown[]) => chain.send(method, args),
  };
  const account: import("cofhejs/node").AbstractSigner = {
    provider,
    getAddress: () => signer.getAddress(),
    signTypedData: (domain, types, value) => signer.signTypedData(domain, types as never, value),
    sendTransaction: async (transaction) => (await signer.sendTransaction(transaction)).hash,
  };
  const zkvSigner: typeof account = {
    ...account,
    getAddress: async () => INPUT_SIGNER_ADDRESS,
    sendTransaction: (transaction) => sendAsVerifier(hre, transaction),
  };
  const environment = params.environment ?? (await environmentOf(hre));
  return cofhejs.initialize({ ...params, environment, provider, signer: account, mockConfig: { zkvSigner } });
}

/** The mocks decide where they are present: the local gateway does not serve cofhejs's older TFHE. */
async function environmentOf(hre: HardhatRuntimeEnvironment): Promise<CofheEnvironment> {
  const { hasMocks } = await import("../../mocks/settings");
  const isMocked = mayBeDevelopmentChain(hre.network.config) && (await hasMocks(hre.network.provider));
  return isMocked ? "MOCK" : getCofheEnvironmentFromNetwork(hre.network.name);
}
