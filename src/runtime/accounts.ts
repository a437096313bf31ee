import type { Signer } from "ethers";
import type { Ethers, Host } from "./host";
import { pluginError } from "./plugin-error";

/** The project's own ethers where it has hardhat-ethers, so that signers are of the kind that its tests hold. */
export async function ethersOf(host: Host): Promise<Ethers> {
  if (host.ethers !== undefined) return host.ethers;
  const { BrowserProvider } = await import("ethers");
  // ethers would answer from a cache for 250 ms, which is many blocks here.
  const provider = new BrowserProvider(host.provider, undefined, { cacheTimeout: -1, staticNetwork: true });
  return { provider, getSigners: () => provider.listAccounts() };
}

export async function firstSigner(host: Host): Promise<Signer> {
  const [signer] = await (await ethersOf(host)).getSigners();
  if (signer !== undefined) return signer;
  throw pluginError(
    `The network "${host.network.name}" has no accounts. Pass a signer, or give it some (the presets read PRIVATE_KEY).`,
  );
}
