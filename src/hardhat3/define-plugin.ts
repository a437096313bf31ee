import { importLines } from "../runtime/project/import-forms";
import { usePluginErrors } from "../runtime/plugin-error";
import type { HardhatModules } from "./api";

/**
 * Defines a plugin that tells the line to write when it is imported and left out of `plugins`, as a config from
 * Hardhat 2 leaves it. No hook runs then. But Hardhat asks each listed plugin for its dependencies before anything
 * else, and reads `npmPackage` of each other one for a warning of its own.
 */
export function definePlugin(hardhat: HardhatModules, id: string, parts: object): object {
  usePluginErrors(hardhat.HardhatPluginError);
  let isSettled = false;
  return hardhat.definePlugin({
    id,
    ...parts,
    dependencies() {
      isSettled = true;
      return [];
    },
    get npmPackage() {
      if (!isSettled) console.error(`On Hardhat 3, importing ${id} is not enough. Write: ${importLines(id)}`);
      isSettled = true;
      // The package may be installed under another name.
      return null;
    },
  });
}
