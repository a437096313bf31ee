import { LazyInitializationProviderAdapter } from "hardhat/internal/core/providers/lazy-initialization";
import type { EthereumProvider, HardhatRuntimeEnvironment } from "hardhat/types";
import { requirePresetKey } from "../runtime/networks/presets";
import { mayBeDevelopmentChain } from "../runtime/networks/development-chains";
import { hostOn } from "./host";
import { withPageReuse } from "./page-reuse";

interface LazyProvider {
  _providerFactory?: () => Promise<EthereumProvider>;
}

const wrapped = new WeakSet<EthereumProvider>();

/**
 * Wraps the network's provider at the moment Hardhat starts it. `extendProvider` would be the public way, but any
 * use of it makes Hardhat price each in-process transaction with a further request: slower, and at other fees.
 */
export function wrapWhenStarted(hre: HardhatRuntimeEnvironment): void {
  const { network } = hre;
  const { provider, name } = network;
  if (wrapped.has(provider)) return;
  const start = (provider as LazyProvider)._providerFactory;
  if (start !== undefined) {
    (provider as LazyProvider)._providerFactory = async () => wrapProvider(await withPageReuse(start), hre, name);
  } else {
    // Another plugin has put its own provider there.
    network.provider = new LazyInitializationProviderAdapter(() => wrapProvider(provider, hre, name));
  }
  wrapped.add(network.provider);
}

/** A live network's provider is left as it is. */
export async function wrapProvider(
  provider: EthereumProvider,
  hre: HardhatRuntimeEnvironment,
  network: string,
): Promise<EthereumProvider> {
  requirePresetKey(network);
  const host = hostOn(hre, network, provider);
  if (!mayBeDevelopmentChain(host.network)) return provider;
  const { CofheProvider } = await import("./cofhe-provider");
  const { BackwardsCompatibilityProviderAdapter } =
    await import("hardhat/internal/core/providers/backwards-compatibility");
  return new BackwardsCompatibilityProviderAdapter(await CofheProvider.start(provider, host));
}
