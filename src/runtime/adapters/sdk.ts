import path from "node:path";
import type { Signer } from "ethers";
import type { WalletSigner } from "../../client/viem/wallet-signer";
import { type Provider, rpc } from "../../mocks/rpc";
import { HARDHAT_CHAIN_ID, INPUT_SIGNER_ADDRESS, LOCALCOFHE_CHAIN_ID } from "../../protocol/addresses";
import { runtimeName } from "../../protocol/runtime-name";
import type { Host } from "../host";
import { pluginError } from "../plugin-error";
import { resolveInProject } from "../project/packages";
import { loadFromProject } from "../project/published-packages";
import type { SdkClient, SdkConfig, SdkInputConfig, SdkViemClients } from "./client-types";
import { createSdkClient, loadSdk, SDK } from "./sdk-client";
import { requestAsVerifier } from "./verifier-account";

type SdkChain = SdkInputConfig["supportedChains"][number];

/** The SDK's own viem, which a strict package manager hides from the project. */
function loadViem(host: Host): typeof import("viem") {
  loadSdk(host, "chains");
  return loadFromProject(path.dirname(resolveInProject(host.root, SDK)!), "viem", "viem");
}

export async function createConfig(host: Host, config: Partial<SdkInputConfig> = {}): Promise<SdkConfig> {
  const { createWalletClient, custom } = loadViem(host);
  const request: Provider["request"] = (args) => requestAsVerifier(host, args);
  const zkvWalletClient = createWalletClient({
    account: INPUT_SIGNER_ADDRESS,
    transport: custom({ request }, { retryCount: 0 }),
  });
  // Without these the SDK sends its mock inputs to port 8545, whichever network is in use. The newest takes the second,
  // the others the first, and each drops the one that it does not know.
  const ways = { zkvWalletClient, mocksRequestFn: request };
  return loadSdk<typeof import("@cofhe/sdk/node")>(host, "node").createCofheConfig({
    environment: "hardhat",
    ...config,
    supportedChains: config.supportedChains ?? [await chainInUse(host)],
    mocks: { encryptDelay: 0, ...config.mocks },
    _internal: { ...ways, ...config._internal },
  });
}

export async function hardhatSignerAdapter(host: Host, signer: Signer): Promise<SdkViemClients> {
  const { createPublicClient, createWalletClient, custom } = loadViem(host);
  const request = async ({ method, params = [] }: { method: string; params?: unknown[] }): Promise<unknown> => {
    // The key of an ethers Wallet or a viem wallet client need not be the node's, so the signer signs.
    if (method === "eth_sendTransaction" && ("signingKey" in signer || "account" in signer)) {
      const { to, data, value, gas } = params[0] as Record<string, string | undefined>;
      return (await signer.sendTransaction({ to, data, value, gasLimit: gas })).hash;
    }
    if (method !== "eth_signTypedData_v4") return rpc(host.provider, method, ...params);
    const { domain, types, message } = JSON.parse(params[1] as string) as Record<string, Record<string, never>>;
    delete types.EIP712Domain;
    return signer.signTypedData(domain, types, message);
  };
  // viem takes a revert from Hardhat for a passing fault, and would wait a second to try it three more times.
  const transport = custom({ request }, { retryCount: 0 });
  const account = (await signer.getAddress()) as `0x${string}`;
  // viem sends no transaction through a client that has no chain. The transport is all that it needs of the rest.
  const chain = {
    id: Number(await rpc(host.provider, "eth_chainId")),
    name: host.network.name,
    nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    rpcUrls: { default: { http: [] } },
  };
  // The user's own wallet client is kept, unless it lacks what the SDK needs of one.
  const own = (signer as Partial<WalletSigner>).wallet as SdkViemClients["walletClient"] | undefined;
  const walletClient = own?.account && own.chain ? own : createWalletClient({ chain, transport, account });
  return { publicClient: createPublicClient({ chain, transport }), walletClient };
}

export async function connectWithHardhatSigner(host: Host, client: SdkClient, signer: Signer): Promise<void> {
  const { publicClient, walletClient } = await hardhatSignerAdapter(host, signer);
  await client.connect(publicClient, walletClient);
}

export async function createClientWithBatteries(host: Host, signer: Signer): Promise<SdkClient> {
  const chain = await chainInUse(host);
  const config = await createConfig(host, {
    supportedChains: [chain],
    // The SDK caches keys by chain id for good, and a local gateway's keys may change.
    ...(chain.id === LOCALCOFHE_CHAIN_ID ? { fheKeyStorage: null } : {}),
  });
  const client = createSdkClient(host, config);
  await connectWithHardhatSigner(host, client, signer);
  // The SDK's default of a week counts from the wall clock, and tests move the chain's.
  const { timestamp } = await rpc<{ timestamp: string }>(host.provider, "eth_getBlockByNumber", "latest", false);
  const expiration = Math.max(Number(timestamp), Math.round(Date.now() / 1000)) + 7 * 24 * 60 * 60;
  // From 0.7 on, the SDK has ACPs in place of permits.
  const permits = (client as { acp?: SdkClient["permits"] }).acp ?? client.permits;
  await permits.createSelf({ issuer: await signer.getAddress(), expiration });
  return client;
}

async function chainInUse(host: Host): Promise<SdkChain> {
  const { chains } = loadSdk<{ chains: Record<string, SdkChain> }>(host, "chains");
  const chainId = Number(await rpc(host.provider, "eth_chainId"));
  // From 0.7 on, a remote staging chain has the id of localcofhe too.
  const chain = [chains.localcofhe ?? [], Object.values(chains)].flat().find(({ id }) => id === chainId);
  if (chain === undefined) {
    throw pluginError(
      `${SDK} does not know chain ${chainId}, and uses mocks on chain ${HARDHAT_CHAIN_ID} only. ` +
        `Use that chain id, or the built-in ${runtimeName()}.client(signer), which works on any.`,
    );
  }
  if (chainId !== LOCALCOFHE_CHAIN_ID) return chain;
  const { gatewayUrlOf } = await import("../networks/gateway-location");
  const url = await gatewayUrlOf(host);
  return url === undefined ? chain : { ...chain, coFheUrl: url, verifierUrl: url, thresholdNetworkUrl: url };
}
