import { computeAddress } from "ethers";
import { requireFreePort, SDK_PORTS, startGateway } from "../../gateway/gateway";
import { GatewayError } from "../../gateway/gateway-error";
import { obtainKeys } from "../../gateway/keys";
import type { Keys } from "../../gateway/tfhe-jobs";
import { ensureMocks } from "../../mocks/install/install";
import { type Provider, quantity, rpc } from "../../mocks/rpc";
import { LOCALCOFHE_CHAIN_ID } from "../../protocol/addresses";
import { LONGEST_WAIT_SECONDS, SET_CONDITIONS_METHOD } from "../../protocol/conditions";
import type { CofheConfig } from "../config";
import { GATEWAY_PORT_METHOD } from "../networks/gateway-location";
import { LOCALCOFHE_KEYS } from "../networks/presets";
import { pluginError } from "../plugin-error";
import type { Request } from "../requests/request";

export interface LocalOptions {
  port: number;
  gatewayPort?: number;
  latency: number;
  hostname: string;
}

const ACCOUNT_BALANCE = 10_000n * 10n ** 18n;

/** `cofhe:local`: the gateway beside a Hardhat node on chain 420105. */
export class LocalCofhe {
  private readonly ports: number[];
  private keys!: Keys;

  constructor(
    private readonly config: CofheConfig,
    private readonly options: LocalOptions,
  ) {
    this.ports = options.gatewayPort === undefined ? SDK_PORTS : [options.gatewayPort];
  }

  /** All that can fail before a chain starts. */
  async prepare(): Promise<void> {
    const { hostname, port } = this.options;
    this.checkOptions();
    await asPluginError(async () => {
      await requireFreePort(hostname, port, "--port");
      for (const gatewayPort of this.ports) await requireFreePort(hostname, gatewayPort, "--gateway-port");
      this.keys = await obtainKeys();
    });
  }

  /** Starts the gateway on the node's provider. */
  async attach(provider: Provider, logsRequests = false): Promise<void> {
    const { hostname, latency } = this.options;
    await this.prepareChain(provider, logsRequests);
    if (latency > 0) await rpc(provider, SET_CONDITIONS_METHOD, { ...this.config.conditions, readDelay: latency });
    const gateway = await asPluginError(() =>
      startGateway({
        provider,
        chainId: LOCALCOFHE_CHAIN_ID,
        keys: this.keys,
        hostname,
        ports: this.ports,
        log: console.log,
      }),
    );
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.on(signal, () => void gateway.close().then(() => process.exit(0)));
    }
    console.log(
      `CoFHE gateway for chain ${LOCALCOFHE_CHAIN_ID} at ${this.ports.map((port) => `http://${hostname}:${port}`).join(", ")}`,
    );
    console.log("Its keys and parameters are for development only. Ctrl-C stops it.");
  }

  /** For each request that the node serves: clients ask it where the gateway is. */
  async answer(request: Request, chain: Provider): Promise<unknown> {
    return request.method === GATEWAY_PORT_METHOD ? (this.options.gatewayPort ?? null) : chain.request(request);
  }

  private async prepareChain(provider: Provider, logsRequests: boolean): Promise<void> {
    if (Number(await rpc(provider, "eth_chainId")) !== LOCALCOFHE_CHAIN_ID) {
      throw pluginError(
        "cofhe:local needs a process whose Hardhat network has not started yet. Run it as its own command.",
      );
    }
    // The gateway's lines would drown in those of the chain.
    await rpc(provider, "hardhat_setLoggingEnabled", logsRequests);
    await ensureMocks(provider, this.config);
    // The localcofhe preset signs with these, whichever accounts the project gives the hardhat network.
    for (const address of LOCALCOFHE_KEYS.map((key) => computeAddress(key))) {
      const isEmpty = BigInt(await rpc(provider, "eth_getBalance", address, "latest")) === 0n;
      if (isEmpty) await rpc(provider, "hardhat_setBalance", address, quantity(ACCOUNT_BALANCE));
    }
  }

  private checkOptions(): void {
    const { port, gatewayPort, latency } = this.options;
    for (const [flag, value] of [
      ["--port", port],
      ["--gateway-port", gatewayPort],
    ] as const) {
      if (value !== undefined && (value < 1 || value > 65_535))
        throw pluginError(`${flag} is ${value}, and takes 1 to 65535.`);
    }
    if (this.ports.includes(port))
      throw pluginError(`The chain and the gateway cannot share port ${port}. Move one with --port or --gateway-port.`);
    if (!(latency >= 0 && latency <= LONGEST_WAIT_SECONDS))
      throw pluginError(`--latency is ${latency}, and takes 0 to ${LONGEST_WAIT_SECONDS} seconds.`);
  }
}

function asPluginError<T>(run: () => Promise<T>): Promise<T> {
  return run().catch((error: unknown) => {
    throw error instanceof GatewayError ? pluginError(error.message) : error;
  });
}
