// Written by hand, because the package is built against Hardhat 2, which lacks these modules.
// @ts-ignore
import type { HardhatPlugin } from "hardhat/types/plugins";
// @ts-ignore
import type { ArtifactMap } from "hardhat/types/artifacts";
// @ts-ignore The SDK is optional.
import type { CofheClient as SdkClient, CofheConfig as SdkConfig, CofheInputConfig } from "@cofhe/sdk";
import type { CofheRuntime } from "../dist/index.js";

export * from "../dist/index.js";

type ViemClients = Parameters<SdkClient["connect"]>;

interface EsmSdk {
  inputConfig: CofheInputConfig;
  config: SdkConfig;
  client: SdkClient;
  viemClients: { publicClient: ViemClients[0]; walletClient: ViemClients[1] };
}

/** `connection.cofhe` on Hardhat 3. */
export type CofheConnection = CofheRuntime<EsmSdk>;

declare module "hardhat/types/network" {
  interface NetworkConnection<ChainTypeT> {
    cofhe: CofheConnection;
  }
}

declare module "../dist/client/typechain-results.js" {
  interface KnownArtifacts extends ArtifactMap {}
}

/** For `plugins` in a Hardhat 3 config. */
declare const plugin: HardhatPlugin;
export default plugin;
