import { extendConfig, extendEnvironment, extendProvider } from "hardhat/config";
import { resolveConfig } from "./config";
import { registerMatchers } from "./matchers";
import { serveMockArtifacts } from "./mock-artifacts";
import { addNetworkPresets, requirePresetKey } from "./network-presets";
import { mayBeDevelopmentChain } from "./networks";
import { createRuntime } from "./runtime";

extendConfig((config, userConfig) => {
  config.cofhe = resolveConfig(userConfig.cofhe);
  addNetworkPresets(config, userConfig);
});

extendProvider(async (provider, config, name) => {
  requirePresetKey(config, name);
  if (!mayBeDevelopmentChain(config.networks[name])) return provider;
  const { CofheProvider } = await import("./provider/cofhe-provider");
  return CofheProvider.start(provider, config, config.networks[name]);
});

extendEnvironment((hre) => {
  hre.cofhe = createRuntime(hre);
  serveMockArtifacts(hre.artifacts);
  // Under Hardhat's command the test task loads chai. Parallel workers and plain mocha run no task.
  if (!/hardhat[\\/]internal[\\/]cli[\\/]/.test(require.main?.filename ?? "")) registerMatchers(hre);
});
