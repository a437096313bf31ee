import { extendConfig, extendEnvironment } from "hardhat/config";
import { resolveConfig } from "./config";
import { registerMatchers } from "./matchers";
import { serveMockArtifacts } from "./mock-artifacts";
import { addNetworkPresets } from "./network-presets";
import { wrapWhenStarted } from "./provider/wrap-provider";
import { createRuntime } from "./runtime";

extendConfig((config, userConfig) => {
  config.cofhe = resolveConfig(userConfig.cofhe);
  addNetworkPresets(config, userConfig);
});

extendEnvironment((hre) => {
  wrapWhenStarted(hre);
  hre.cofhe = createRuntime(hre);
  serveMockArtifacts(hre.artifacts);
  // Under Hardhat's command the test task loads chai. Parallel workers and plain mocha run no task.
  if (!/hardhat[\\/]internal[\\/]cli[\\/]/.test(require.main?.filename ?? "")) registerMatchers(hre);
});
