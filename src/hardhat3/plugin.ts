import { setRuntimeName } from "../protocol/runtime-name";
import { PLUGIN_ID } from "../runtime/project/import-forms";
import { serveMockArtifacts } from "../runtime/project/mock-artifacts";
import { pluginError, usePluginErrors } from "../runtime/plugin-error";
import { type Context, type HardhatModules, type Hook, type Hre, lazily } from "./api";
import { configHooks } from "./config-hooks";
import { defineTasks } from "./tasks";

export function createPlugin(hardhat: HardhatModules): object {
  setRuntimeName("cofhe");
  usePluginErrors(hardhat.HardhatPluginError);
  return hardhat.definePlugin({
    id: PLUGIN_ID,
    // The package may be installed under another name.
    npmPackage: null,
    hookHandlers: {
      config: lazily(async () => async () => configHooks(hardhat)),
      hre: lazily(async () => async () => ({ created })),
      solidity: lazily(async () => async () => ({ build })),
      test: lazily(async () => async () => ({ onTestRunStart, onTestRunDone })),
      network: lazily(async () => (await import("./network-hooks")).networkHooks),
    },
    tasks: defineTasks(hardhat),
  });
}

async function created(_: Context, hre: Hre): Promise<void> {
  serveMockArtifacts(hre.artifacts, hre.config.paths.root);
  Object.defineProperty(hre, "cofhe", {
    configurable: true,
    get() {
      throw pluginError("hre.cofhe is for Hardhat 2. On Hardhat 3, write: const { cofhe } = await network.create();");
    },
  });
}

const build: Hook<[Context, string[], { buildProfile?: string } | undefined], unknown> = async (
  context,
  files,
  options,
  next,
) => {
  const result = await next(context, files, options);
  if ((options?.buildProfile ?? "default") !== "default")
    await (await import("./other-profiles")).keepBuilds(context.config.paths);
  return result;
};

/** Tests in Solidity send no transaction. */
const hasGasSummary = ({ config }: Context, runner: string): boolean =>
  config.cofhe.gasSummary && runner !== "solidity";

const onTestRunStart: Hook<[Context, string], void> = async (context, runner, next) => {
  if (hasGasSummary(context, runner)) (await import("../runtime/tasks/gas-summary")).startGasSummary();
  await next(context, runner);
};

const onTestRunDone: Hook<[Context, string], void> = async (context, runner, next) => {
  await next(context, runner);
  if (hasGasSummary(context, runner)) await (await import("../runtime/tasks/gas-summary")).endGasSummary();
};
