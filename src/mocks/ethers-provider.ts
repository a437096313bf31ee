import { BrowserProvider } from "ethers";
import type { Provider } from "./rpc";

export function ethersProviderOver(provider: Provider): BrowserProvider {
  // ethers would answer from a cache for 250 ms, which is many blocks here.
  return new BrowserProvider(provider, undefined, { cacheTimeout: -1, staticNetwork: true });
}
