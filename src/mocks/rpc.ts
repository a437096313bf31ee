import { isObject } from "../protocol/records";

/** Anvil's method for the time between blocks. Hardhat has none, so the plugin answers it there. */
export const INTERVAL_MINING_METHOD = "anvil_getIntervalMining";

/** Any EIP-1193 provider. */
export interface Provider {
  request(args: { method: string; params?: readonly unknown[] | object }): Promise<unknown>;
}

/** An ethers provider that speaks JSON-RPC: Hardhat's, `JsonRpcProvider` or `BrowserProvider`. */
export interface SendProvider {
  send(method: string, params: unknown[]): Promise<unknown>;
}

export function rpc<Result = string>(provider: Provider, method: string, ...params: unknown[]): Promise<Result> {
  return provider.request({ method, params }) as Promise<Result>;
}

export function toProvider(provider: Provider | SendProvider): Provider {
  if ("request" in provider) return provider;
  return { request: ({ method, params }) => provider.send(method, (params ?? []) as unknown[]) };
}

export function quantity(value: bigint | number): string {
  return `0x${value.toString(16)}`;
}

const DEEPEST_WRAPPING = 6;

/** The revert data in an error, wherever Hardhat, Anvil, ethers or viem put it. */
export function revertDataOf(error: unknown, depth = 0): string | undefined {
  if (!isObject(error) || depth > DEEPEST_WRAPPING) return undefined;
  for (const data of [error.data, error.raw]) {
    if (typeof data === "string" && /^0x[0-9a-f]*$/i.test(data)) return data;
  }
  for (const inner of [error.data, error.error, error.cause]) {
    const data = revertDataOf(inner, depth + 1);
    if (data !== undefined) return data;
  }
  return undefined;
}

/** With `throwOnCallFailures: false`, Hardhat gives a call's revert data as its result. Results are whole words. */
export function isRevertData(result: string): boolean {
  return (result.length - 2) % 64 === 8;
}

interface Metadata {
  /** Another for each chain that is started or reset. */
  instanceId: string;
  forkedNetwork?: { forkBlockNumber: number } | null;
}

export function metadataOf(provider: Provider): Promise<Metadata> {
  return rpc<Metadata>(provider, "hardhat_metadata");
}

/** The last block that a fork takes from the other chain, or undefined when the chain is no fork. */
export async function forkBlockOf(provider: Provider): Promise<number | undefined> {
  return (await metadataOf(provider)).forkedNetwork?.forkBlockNumber;
}
