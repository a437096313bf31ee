import type { HardhatRuntimeEnvironment, NetworkConfig } from "hardhat/types";
import type { Provider } from "../mocks/rpc";
import type { Host, Network } from "../runtime/host";

/** The network in use. Its parts are read late, because other plugins replace the provider and change the config. */
export function hostOf(hre: HardhatRuntimeEnvironment): Host {
  return {
    ...projectOf(hre),
    get network() {
      return describe(hre.network.name, hre.network.config);
    },
    get provider() {
      return hre.network.provider;
    },
    get ethers() {
      return hre.ethers;
    },
  };
}

/** Any network of the config, over a provider for it. */
export function hostOn(hre: HardhatRuntimeEnvironment, name: string, provider: Provider): Host {
  return { ...projectOf(hre), network: networkNamed(hre, name), provider };
}

export function networkNamed({ config }: HardhatRuntimeEnvironment, name: string): Network {
  return describe(name, config.networks[name]);
}

function projectOf({ config }: HardhatRuntimeEnvironment): Pick<Host, "root" | "artifacts" | "config"> {
  return { root: config.paths.root, artifacts: config.paths.artifacts, config: config.cofhe };
}

function describe(name: string, config: NetworkConfig): Network {
  return "url" in config
    ? { name, url: config.url, chainId: config.chainId, signsLocally: config.accounts !== "remote" }
    : {
        name,
        chainId: config.chainId,
        hardfork: config.hardfork,
        miningInterval: Math.max(...[config.mining.interval].flat()),
        signsLocally: false,
      };
}
