import type { Provider as EthersProvider, Signer } from "ethers";
import type { InterfaceClass } from "../client/plain-inputs";
import type { Provider } from "../mocks/rpc";
import type { CofheConfig } from "./config";

/** What a network's config says, in the same words for either Hardhat. */
export interface Network {
  name: string;
  /** Undefined for a chain that runs in this process. */
  url?: string;
  chainId?: number;
  hardfork?: string;
  /** The most milliseconds between blocks, for a chain in this process that mines at intervals. */
  miningInterval?: number;
  /** Hardhat signs with keys from the config, and the node's own accounts are out of reach. */
  signsLocally: boolean;
}

/** An ethers provider that also takes plain JSON-RPC, and the network's accounts on it. */
export interface Ethers {
  provider: EthersProvider & { send(method: string, params: unknown[]): Promise<unknown> };
  getSigners(): Promise<Signer[]>;
  /** On Hardhat 3 the project has the ES module of ethers, whose classes are not the ones that this package loads. */
  Interface?: InterfaceClass;
}

/** All that the runtime knows of Hardhat: one project, on one network. */
export interface Host {
  readonly root: string;
  /** The folder of the project's artifacts. */
  readonly artifacts: string;
  /** On Hardhat 3, the folder of its cache, where the builds of other profiles are kept. */
  readonly cache?: string;
  readonly config: CofheConfig;
  readonly network: Network;
  readonly provider: Provider;
  /** From hardhat-ethers, in a project that has it. */
  readonly ethers?: Ethers;
}
