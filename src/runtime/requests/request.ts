import type { Provider } from "../../mocks/rpc";

export type Request = Parameters<Provider["request"]>[0];

export const EXECUTING_METHODS = new Set([
  "eth_call",
  "eth_estimateGas",
  "eth_sendTransaction",
  "eth_sendRawTransaction",
]);
