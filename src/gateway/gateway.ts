import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { Provider } from "../mocks/rpc";
import { messageOf } from "../protocol/text";
import { GatewayError } from "./gateway-error";
import { createHandler } from "./http-handler";
import { ProofVerifier } from "./proof-verifier";
import { createRoutes } from "./routes";
import type { Keys } from "./tfhe-jobs";

/** Where the SDK's `localcofhe` chain looks for keys, the verifier and the threshold network. */
export const SDK_PORTS = [9448, 3001, 3000];

/** A proof blocks the SDK's thread, so it would not notice a connection closing before it sends the next request. */
const KEEP_ALIVE_MS = 600_000;

export interface GatewayOptions {
  provider: Provider;
  chainId: number;
  keys: Keys;
  hostname: string;
  /** Each serves every route. */
  ports: number[];
  log(line: string): void;
}

export interface Gateway {
  verifier: ProofVerifier;
  close(): Promise<void>;
}

/** Serves CoFHE's off-chain protocol for a chain that has the mocks. The worker loads its keys in the background. */
export async function startGateway({ keys, hostname, ports, log, ...chain }: GatewayOptions): Promise<Gateway> {
  const verifier = new ProofVerifier(keys);
  const handler = createHandler(createRoutes({ ...chain, crs: keys.crs, verifier }), log);
  const servers = ports.map(() => createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, handler));
  const close = async (): Promise<void> => {
    for (const server of servers) server.close().closeAllConnections();
    await verifier.close();
  };
  try {
    for (const [index, server] of servers.entries()) await listen(server, hostname, ports[index], "--gateway-port");
  } catch (error) {
    await close();
    throw error;
  }
  return { verifier, close };
}

/** Lets a port in use be reported before the slow work of making keys. */
export async function requireFreePort(hostname: string, port: number, flag: string): Promise<void> {
  const server = createServer();
  await listen(server, hostname, port, flag);
  await once(server.close(), "close");
}

async function listen(server: Server, hostname: string, port: number, flag: string): Promise<void> {
  try {
    await once(server.listen(port, hostname), "listening");
  } catch (error) {
    throw new GatewayError(
      (error as NodeJS.ErrnoException).code === "EADDRINUSE"
        ? `Port ${port} is in use. Stop what listens there, or choose another with ${flag} <port>.`
        : `Cannot listen on port ${port} (${messageOf(error)}). Check --hostname and ${flag}.`,
    );
  }
}
