import { extendConfig, extendEnvironment } from "hardhat/config";
import { HardhatPluginError } from "hardhat/plugins";
import { projectConfig } from "../runtime/config";
import { refusePluginList } from "../runtime/project/import-forms";
import { registerMatchers } from "../runtime/matchers/register";
import { networkPresets } from "../runtime/networks/presets";
import { usePluginErrors } from "../runtime/plugin-error";
import { createRuntime } from "../runtime/api/runtime";
import { hostOf } from "./host";
import { serveMockArtifacts } from "../runtime/project/mock-artifacts";
import { wrapWhenStarted } from "./wrap-provider";

usePluginErrors(HardhatPluginError);

extendConfig((config, userConfig) => {
  refusePluginList((userConfig as { plugins?: unknown }).plugins);
  config.cofhe = projectConfig(userConfig.cofhe, config.paths.root);
  const presets = networkPresets((name) => userConfig.networks?.[name] !== undefined || name in config.networks);
  for (const [name, preset] of Object.entries(presets)) {
    config.networks[name] = { gas: "auto", gasPrice: "auto", httpHeaders: {}, ...preset };
  }
});

extendEnvironment((hre) => {
  wrapWhenStarted(hre);
  hre.cofhe = createRuntime(hostOf(hre));
  serveMockArtifacts(hre.artifacts, hre.config.paths.root);
  // Under Hardhat's command the test task loads chai. Parallel workers and plain mocha run no task.
  if (!/hardhat[\\/]internal[\\/]cli[\\/]/.test(require.main?.filename ?? ""))
    registerMatchers(hre.config.paths.root, () => hostOf(hre));
});
