import { type Provider, rpc } from "../../mocks/rpc";
import { HARDHAT_CHAIN_ID, LOCALCOFHE_CHAIN_ID } from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import { runtimeName } from "../../protocol/runtime-name";
import type { Host, Network } from "../host";
import { pluginError } from "../plugin-error";

const DEVELOPMENT_CHAIN_IDS = [HARDHAT_CHAIN_ID, 1337, LOCALCOFHE_CHAIN_ID];
const LOOPBACK = /^\w+:\/\/([^/@]*@)?(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])(:\d+)?(\/|$)/i;

// prettier-ignore
const BEFORE_CANCUN = [
  "chainstart", "homestead", "dao", "tangerineWhistle", "spuriousDragon", "byzantium", "constantinople", "petersburg",
  "istanbul", "muirGlacier", "berlin", "london", "arrowGlacier", "grayGlacier", "merge", "shanghai",
  "bedrock", "regolith", "canyon",
];

/** Judged from the config alone, so that a live network is never asked anything. */
export function mayBeDevelopmentChain(network: Network): boolean {
  return network.url === undefined || LOOPBACK.test(network.url) || hasDevelopmentChainId(network);
}

export function hasDevelopmentChainId({ chainId }: Network): boolean {
  return chainId !== undefined && DEVELOPMENT_CHAIN_IDS.includes(chainId);
}

export async function isDevelopmentChain({ network, provider }: Host): Promise<boolean> {
  if (network.url === undefined) return true;
  if (!mayBeDevelopmentChain(network)) return false;
  const client = await rpc(provider, "web3_clientVersion").catch((error: { code?: unknown }) => {
    // An answer that refuses the method is no development chain's. Having no answer is another matter.
    if (typeof error.code === "number") return "";
    throw error;
  });
  return /^(HardhatNetwork|anvil)\//i.test(client);
}

export function isHardforkTooOld(network: Network): boolean {
  return network.hardfork !== undefined && BEFORE_CANCUN.includes(network.hardfork);
}

/** Whether the chain is simulated in this process, on a hardfork that the mocks run on. */
export function canSimulateMocks(network: Network): boolean {
  return network.url === undefined && !isHardforkTooOld(network);
}

export function hardforkAdvice(network: Network): string {
  const found =
    network.hardfork !== undefined
      ? `networks.${network.name}.hardfork is "${network.hardfork}"`
      : "this node runs an older hardfork";
  return `CoFHE needs transient storage, which came with Cancun, and ${found}. Set the hardfork to "cancun" or later.`;
}

export function requireHardfork(network: Network): void {
  if (isHardforkTooOld(network)) throw pluginError(hardforkAdvice(network));
}

/** The provider for a mock helper. It refuses a live network without contacting it. */
export function mocksProvider({ network, provider }: Host): Provider {
  requireHardfork(network);
  if (mayBeDevelopmentChain(network)) return provider;
  throw new CofheError(
    "NoMocks",
    `the network "${network.name}" has no CoFHE mocks, because it is not a development chain. ` +
      `Use ${runtimeName()}.createClientWithBatteries() there, or run this on Hardhat's own network.`,
  );
}
