import type { HardhatRuntimeEnvironment, NetworkConfig } from "hardhat/types";
import { type Provider, rpc } from "../mocks/rpc";
import { HARDHAT_CHAIN_ID, LOCALCOFHE_CHAIN_ID } from "../protocol/addresses";
import { CofheError } from "../protocol/cofhe-error";
import { pluginError } from "./plugin-error";

const DEVELOPMENT_CHAIN_IDS = [HARDHAT_CHAIN_ID, 1337, LOCALCOFHE_CHAIN_ID];
const LOOPBACK = /^\w+:\/\/([^/@]*@)?(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])(:\d+)?(\/|$)/i;

// prettier-ignore
const BEFORE_CANCUN = [
  "chainstart", "homestead", "dao", "tangerineWhistle", "spuriousDragon", "byzantium", "constantinople", "petersburg",
  "istanbul", "muirGlacier", "berlin", "london", "arrowGlacier", "grayGlacier", "merge", "shanghai",
];

/** Judged from the config alone, so that a live network is never asked anything. */
export function mayBeDevelopmentChain(config: NetworkConfig): boolean {
  return !("url" in config) || LOOPBACK.test(config.url) || hasDevelopmentChainId(config);
}

export function hasDevelopmentChainId({ chainId }: NetworkConfig): boolean {
  return chainId !== undefined && DEVELOPMENT_CHAIN_IDS.includes(chainId);
}

export async function isDevelopmentChain({ network }: HardhatRuntimeEnvironment): Promise<boolean> {
  if (!("url" in network.config)) return true;
  if (!mayBeDevelopmentChain(network.config)) return false;
  const client = await rpc(network.provider, "web3_clientVersion").catch((error: { code?: unknown }) => {
    // An answer that refuses the method is no development chain's. Having no answer is another matter.
    if (typeof error.code === "number") return "";
    throw error;
  });
  return /^(HardhatNetwork|anvil)\//i.test(client);
}

/** Whether this task is the command itself, on an in-process chain that ends when it does. */
export function isOnThrowawayChain({ network }: HardhatRuntimeEnvironment, task: string): boolean {
  return network.name === "hardhat" && process.argv.includes(task);
}

export function isHardforkTooOld(config: NetworkConfig): boolean {
  return "hardfork" in config && BEFORE_CANCUN.includes(config.hardfork);
}

export function hardforkAdvice(config: NetworkConfig): string {
  const found =
    "hardfork" in config ? `networks.hardhat.hardfork is "${config.hardfork}"` : "this node runs an older hardfork";
  return `CoFHE needs transient storage, which came with Cancun, and ${found}. Set the hardfork to "cancun" or later.`;
}

export function requireHardfork(config: NetworkConfig): void {
  if (isHardforkTooOld(config)) throw pluginError(hardforkAdvice(config));
}

/** The provider for a mock helper. It refuses a live network without contacting it. */
export function mocksProvider({ network }: HardhatRuntimeEnvironment): Provider {
  requireHardfork(network.config);
  if (mayBeDevelopmentChain(network.config)) return network.provider;
  throw new CofheError(
    "NoMocks",
    `the network "${network.name}" has no CoFHE mocks, because it is not a development chain. ` +
      "Use hre.cofhe.createClientWithBatteries() there, or run this on the hardhat network.",
  );
}
