import { setRuntimeName } from "../protocol/runtime-name";
import { PLUGIN_ID } from "../runtime/project/import-forms";
import { pluginError } from "../runtime/plugin-error";
import { type Context, type HardhatModules, type Hre, lazily } from "./api";
import { configHooks } from "./config-hooks";
import { definePlugin } from "./define-plugin";
import { defineTasks } from "./tasks";

export function createPlugin(hardhat: HardhatModules): object {
  setRuntimeName("cofhe");
  return definePlugin(hardhat, PLUGIN_ID, {
    hookHandlers: {
      config: lazily(async () => async () => configHooks(hardhat)),
      hre: lazily(async () => async () => ({ created })),
      network: lazily(async () => (await import("./network-hooks")).networkHooks),
    },
    tasks: defineTasks(hardhat),
  });
}

async function created(_: Context, hre: Hre): Promise<void> {
  Object.defineProperty(hre, "cofhe", {
    configurable: true,
    get() {
      throw pluginError("hre.cofhe is for Hardhat 2. On Hardhat 3, write: const { cofhe } = await network.create();");
    },
  });
}
