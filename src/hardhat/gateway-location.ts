import type { Network } from "hardhat/types";
import { rpc } from "../mocks/rpc";

/** The chain of `cofhe:local` answers this with its `--gateway-port`, or null. */
export const GATEWAY_PORT_METHOD = "cofhe_gatewayPort";

/** Undefined where the gateway is on the SDK's own ports, or the node is another program. */
export async function gatewayUrlOf({ provider, config }: Network): Promise<string | undefined> {
  const port = await rpc<number | null>(provider, GATEWAY_PORT_METHOD).catch(() => null);
  return port === null || !("url" in config) ? undefined : `http://${new URL(config.url).hostname}:${port}`;
}
