import type { Provider } from "../mocks/rpc";
import { InvalidParams } from "../runtime/requests/request";
import type { RpcRequest, RpcResponse } from "./api";

/** A simulated chain throws its errors and an HTTP one returns them. The runtime sees both thrown. */
class ReturnedError extends Error {
  readonly code: number;
  readonly data: unknown;

  constructor({ message, code, data }: NonNullable<RpcResponse["error"]>) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

/** Lets `serve`, which speaks EIP-1193, answer a request in Hardhat's chain of JSON-RPC handlers. */
export async function respond(
  { jsonrpc, id }: RpcRequest,
  next: (request: RpcRequest) => Promise<RpcResponse>,
  serve: (next: Provider) => Promise<unknown>,
): Promise<RpcResponse> {
  const request: Provider["request"] = async ({ method, params = [] }) => {
    const { result, error } = await next({ jsonrpc, id, method, params });
    if (error !== undefined) throw new ReturnedError(error);
    return result;
  };
  try {
    return { jsonrpc, id, result: await serve({ request }) };
  } catch (error) {
    if (!(error instanceof ReturnedError || error instanceof InvalidParams)) throw error;
    return { jsonrpc, id, error: { code: error.code, message: error.message, data: error.data } };
  }
}
