import { type Provider, rpc } from "../mocks/rpc";

/** The chain of `cofhe:local` answers this with the URL that `--gateway-port` gave its gateway, or null. */
export const GATEWAY_URL_METHOD = "cofhe_gatewayUrl";

/** Undefined where the gateway is on the SDK's own ports, or the node is not ours. */
export async function gatewayUrlOf(provider: Provider): Promise<string | undefined> {
  return (await rpc<string | null>(provider, GATEWAY_URL_METHOD).catch(() => null)) ?? undefined;
}
