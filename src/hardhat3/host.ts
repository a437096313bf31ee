import type { Host, Network } from "../runtime/host";
import type { Connection, Context, NetworkConfig } from "./api";

export async function hostOf({ config }: Context, connection: Connection): Promise<Host> {
  return {
    root: config.paths.root,
    artifacts: config.paths.artifacts,
    cache: config.paths.cache,
    config: config.cofhe,
    network: await describe(connection.networkName, connection.networkConfig),
    provider: connection.provider,
    // Read late, because hardhat-ethers may come after this plugin in the list.
    get ethers() {
      return connection.ethers;
    },
  };
}

export async function describe(name: string, config: NetworkConfig): Promise<Network> {
  const { chainId } = config;
  if (config.type === "http")
    return { name, chainId, url: await config.url.getUrl(), signsLocally: config.accounts !== "remote" };
  const miningInterval = Math.max(...[config.mining.interval].flat());
  return { name, chainId, hardfork: config.hardfork, miningInterval, signsLocally: false };
}
