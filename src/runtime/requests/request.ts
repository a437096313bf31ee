import type { Provider } from "../../mocks/rpc";

export type Request = Parameters<Provider["request"]>[0];

export const EXECUTING_METHODS = new Set([
  "eth_call",
  "eth_estimateGas",
  "eth_sendTransaction",
  "eth_sendRawTransaction",
]);

/** Refuses a request to one of the plugin's own methods, with JSON-RPC's code for that. */
export class InvalidParams extends Error {
  readonly code = -32602;
  readonly data = undefined;
}
