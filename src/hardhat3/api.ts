// The part of Hardhat 3's plugin API that this folder uses. The package is built against Hardhat 2, and one project
// cannot hold both, so the types are declared here; test/slow/hardhat3 runs them against the real one.
import type { Provider } from "../mocks/rpc";
import type { CofheConfig } from "../runtime/config";
import type { Ethers } from "../runtime/host";
import type { ArtifactReader } from "../runtime/project/mock-artifacts";
import type { CofheRuntime } from "../runtime/api/runtime-types";

export type NetworkConfig =
  | { type: "http"; url: { getUrl(): Promise<string> }; chainId?: number; accounts: unknown }
  | {
      type: "edr-simulated";
      chainId: number;
      hardfork: string;
      loggingEnabled: boolean;
      mining: { interval: number | number[] };
    };

export interface Connection {
  networkName: string;
  networkConfig: NetworkConfig;
  provider: Provider;
  ethers?: Ethers;
  cofhe: CofheRuntime;
}

export interface Compiler {
  version: string;
  type?: string;
  path?: string;
}

export interface UserConfig {
  cofhe?: unknown;
  networks?: Record<string, { loggingEnabled?: boolean } | undefined>;
}

export interface Config {
  plugins: Array<{ id: string }>;
  cofhe: CofheConfig;
  paths: {
    root: string;
    artifacts: string;
    cache: string;
    tests: { solidity: string; mocha?: string; nodejs?: string };
  };
  networks: Record<string, NetworkConfig | undefined>;
  /** `mocha` is there in a project with that runner. */
  test: { mocha?: { parallel?: boolean } };
  solidity: { profiles: Record<string, { compilers: Compiler[]; overrides: Record<string, Compiler> }> };
}

export interface Context {
  config: Config;
  userConfig: UserConfig;
  globalOptions: { network?: string; verbosity?: number };
}

export interface Hre extends Context {
  artifacts: ArtifactReader;
  network: { getOrCreate(name?: string): Promise<Connection> };
  hooks: Record<"registerHandlers" | "unregisterHandlers", (category: "network", hooks: Partial<NetworkHooks>) => void>;
  tasks: { getTask(id: string | string[]): { run(args?: object): Promise<unknown> } };
}

export interface RpcRequest {
  jsonrpc: "2.0";
  id: number | string;
  method: string;
  params?: readonly unknown[] | object;
}

export interface RpcResponse {
  jsonrpc: "2.0";
  id: number | string | null;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

/** A handler in a chain: it takes these arguments, and then the next handler. */
export type Hook<Args extends unknown[], Result> = (
  ...args: [...Args, next: (...args: Args) => Promise<Result>]
) => Promise<Result>;

export interface NetworkHooks {
  newConnection: Hook<[Context], Connection>;
  onRequest: Hook<[Context, Connection, RpcRequest], RpcResponse>;
}

export type TaskAction<Args> = (
  args: Args,
  hre: Hre,
  runSuper: (args: unknown) => Promise<unknown>,
) => Promise<unknown>;

interface Parameter {
  name: string;
  description: string;
  type?: "STRING" | "STRING_WITHOUT_DEFAULT" | "BOOLEAN" | "INT" | "FLOAT";
  defaultValue?: unknown;
}

export interface TaskBuilder {
  addOption(option: Parameter): this;
  addFlag(flag: Parameter): this;
  addPositionalArgument(argument: Parameter): this;
  addVariadicArgument(argument: Parameter): this;
  setAction(load: () => Promise<{ default: TaskAction<never> }>): this;
  build(): object;
}

/** `hardhat/config` and `hardhat/plugins`. They are ES modules, so the files in entry/ import them for this folder. */
export interface HardhatModules {
  task(id: string, description: string): TaskBuilder;
  overrideTask(id: string): TaskBuilder;
  configVariable(name: string): unknown;
  definePlugin(plugin: object): object;
  HardhatPluginError: new (plugin: string, message: string, cause?: Error) => Error;
}

/** Hardhat wants hooks and actions as modules with a default export, each loaded on first use. */
export function lazily<T>(load: () => Promise<T>): () => Promise<{ default: T }> {
  return async () => ({ default: await load() });
}
