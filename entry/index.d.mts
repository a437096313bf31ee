// Written by hand, because the package is built against Hardhat 2, which lacks these modules.
// @ts-ignore
import type { HardhatPlugin } from "hardhat/types/plugins";
import type { CofheRuntime } from "../dist/index.js";

export * from "../dist/index.js";

declare module "hardhat/types/network" {
  interface NetworkConnection<ChainTypeT> {
    cofhe: CofheRuntime;
  }
}

/** For `plugins` in a Hardhat 3 config. */
declare const plugin: HardhatPlugin;
export default plugin;
