import { messageOf } from "../protocol/text";
import { projectConfig, resolveConfig } from "../runtime/config";
import { networkPresets, urlVariableOf } from "../runtime/networks/presets";
import type { Config, HardhatModules, Hook, UserConfig } from "./api";

interface ConfigHooks {
  extendUserConfig: Hook<[UserConfig], UserConfig>;
  validateUserConfig(config: UserConfig): Promise<Array<{ path: string[]; message: string }>>;
  resolveUserConfig: Hook<[UserConfig, resolveVariable: unknown], Config>;
}

export function configHooks({ configVariable }: HardhatModules): ConfigHooks {
  return {
    async extendUserConfig(given, next) {
      const config = await next(given);
      const presets = Object.entries(networkPresets((name) => config.networks?.[name] !== undefined));
      const networks = presets.map(([name, preset]) => {
        // Hardhat refuses a malformed URL in every command, and a variable's only when its network is used.
        const url = URL.canParse(preset.url) ? preset.url : configVariable(urlVariableOf(name));
        return [name, { type: "http", ...preset, url }];
      });
      return { ...config, networks: { ...config.networks, ...Object.fromEntries(networks) } };
    },

    async validateUserConfig({ cofhe }) {
      try {
        resolveConfig(cofhe);
        return [];
      } catch (error) {
        return [{ path: ["cofhe"], message: messageOf(error) }];
      }
    },

    async resolveUserConfig(userConfig, resolveVariable, next) {
      const config = await next(userConfig, resolveVariable);
      return { ...config, cofhe: projectConfig(userConfig.cofhe, config.paths.root) };
    },
  };
}
