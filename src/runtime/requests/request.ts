import type { Provider } from "../../mocks/rpc";

export type Request = Parameters<Provider["request"]>[0];
