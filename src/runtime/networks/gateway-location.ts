import { rpc } from "../../mocks/rpc";
import type { Host } from "../host";

/** The chain of `cofhe:local` answers this with its `--gateway-port`, or null. */
export const GATEWAY_PORT_METHOD = "cofhe_gatewayPort";

/** Undefined where the gateway is on the SDK's own ports, or the node is another program. */
export async function gatewayUrlOf({ provider, network }: Host): Promise<string | undefined> {
  const port = await rpc<number | null>(provider, GATEWAY_PORT_METHOD).catch(() => null);
  return port === null || network.url === undefined ? undefined : `http://${new URL(network.url).hostname}:${port}`;
}
