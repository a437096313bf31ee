import type { RpcRequest } from "./api";

type Call = { to?: unknown; data?: unknown } | undefined;

const callOf = ({ params }: RpcRequest): Call => (Array.isArray(params) ? params[0] : undefined);

/**
 * The transactions being sent. Hardhat estimates each one's gas with a request that passes the hooks again. The runtime
 * must see only the send, as on Hardhat 2: inside it, the requests that explain a failure would be logged as the user's.
 */
export class Sends {
  private readonly open = new Set<Call>();

  during<T>(request: RpcRequest, run: () => Promise<T>): Promise<T> {
    if (request.method !== "eth_sendTransaction") return run();
    const call = callOf(request);
    this.open.add(call);
    return run().finally(() => this.open.delete(call));
  }

  isPartOfOne(request: RpcRequest): boolean {
    if (request.method !== "eth_estimateGas") return false;
    const call = callOf(request);
    return [...this.open].some((send) => send?.to === call?.to && send?.data === call?.data);
  }
}
