import type { Provider } from "../../mocks/rpc";
import { messageOf } from "../../protocol/text";
import type { Request } from "./request";

/**
 * Until a fork has mined a block, its latest is the other chain's, and Hardhat runs no call on that unless it knows the
 * chain's hardforks. The pending block has the same state, and is the fork's own.
 */
export async function requestPastForkBlock(provider: Provider, args: Request): Promise<unknown> {
  try {
    return await provider.request(args);
  } catch (error) {
    const [call, block = "latest", ...rest] = Array.isArray(args.params) ? (args.params as unknown[]) : [];
    const isCall = args.method === "eth_call" || args.method === "eth_estimateGas";
    if (!isCall || block !== "latest" || !messageOf(error).includes("No known hardfork")) throw error;
    return provider.request({ ...args, params: [call, "pending", ...rest] });
  }
}
