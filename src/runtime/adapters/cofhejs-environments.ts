import type { Host } from "../host";
import { hasDevelopmentChainId } from "../networks/development-chains";
import { pluginError } from "../plugin-error";

export type CofheEnvironment = "MOCK" | "LOCAL" | "TESTNET" | "MAINNET";

const ENVIRONMENTS = new Map<string, CofheEnvironment>([
  ["hardhat", "MOCK"],
  ["default", "MOCK"],
  ["node", "MOCK"],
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

export function isPermittedCofheEnvironment({ network }: Host, environment: string): boolean {
  return (ENVIRONMENTS.get(network.name) ?? (hasDevelopmentChainId(network) ? "MOCK" : undefined)) === environment;
}
