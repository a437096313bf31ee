// @ts-ignore Hardhat 2 lacks this module.
import type { HardhatPlugin } from "hardhat/types/plugins";

/** For `plugins` in a Hardhat 3 config: compiles with the project's npm `solc`, and downloads nothing. */
declare const plugin: HardhatPlugin;
export default plugin;
