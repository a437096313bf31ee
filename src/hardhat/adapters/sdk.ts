import path from "node:path";
import type { Signer } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { rpc } from "../../mocks/rpc";
import { HARDHAT_CHAIN_ID, INPUT_SIGNER_ADDRESS, LOCALCOFHE_CHAIN_ID } from "../../protocol/addresses";
import { pluginError } from "../plugin-error";
import { loadFromProject, resolveInProject } from "../project-packages";
import type { SdkClient, SdkConfig, SdkInputConfig, SdkViemClients } from "./client-types";
import { sendAsVerifier } from "./verifier-account";

type SdkChain = SdkInputConfig["supportedChains"][number];

const SDK = "@cofhe/sdk";

function load<Module>(hre: HardhatRuntimeEnvironment, entry: string): Module {
  return loadFromProject(hre.config.paths.root, `${SDK}/${entry}`, SDK);
}

/** The SDK's own viem, which a strict package manager hides from the project. */
function loadViem(hre: HardhatRuntimeEnvironment): typeof import("viem") {
  load(hre, "chains");
  return loadFromProject(path.dirname(resolveInProject(hre.config.paths.root, SDK)!), "viem", "viem");
}

export async function createConfig(hre: HardhatRuntimeEnvironment, config: SdkInputConfig): Promise<SdkConfig> {
  const { createWalletClient, custom } = loadViem(hre);
  const request = ({ method, params = [] }: { method: string; params?: unknown[] }): Promise<unknown> =>
    method === "eth_sendTransaction"
      ? sendAsVerifier(hre, params[0] as object)
      : rpc(hre.network.provider, method, ...params);
  // Without it the SDK sends its mock inputs to port 8545, whichever network is in use.
  const zkvWalletClient = createWalletClient({
    account: INPUT_SIGNER_ADDRESS,
    transport: custom({ request }, { retryCount: 0 }),
  });
  return load<typeof import("@cofhe/sdk/node")>(hre, "node").createCofheConfig({
    environment: "hardhat",
    ...config,
    mocks: { encryptDelay: 0, ...config.mocks },
    _internal: { zkvWalletClient, ...config._internal },
  });
}

export function createClient(hre: HardhatRuntimeEnvironment, config: SdkConfig): SdkClient {
  return load<typeof import("@cofhe/sdk/node")>(hre, "node").createCofheClient(config);
}

export async function hardhatSignerAdapter(hre: HardhatRuntimeEnvironment, signer: Signer): Promise<SdkViemClients> {
  const { createPublicClient, createWalletClient, custom } = loadViem(hre);
  const request = async ({ method, params = [] }: { method: string; params?: unknown[] }): Promise<unknown> => {
    // An ethers Wallet's key is not the node's, so the signer signs.
    if (method !== "eth_signTypedData_v4") return rpc(hre.network.provider, method, ...params);
    const { domain, types, message } = JSON.parse(params[1] as string) as Record<string, Record<string, never>>;
    delete types.EIP712Domain;
    return signer.signTypedData(domain, types, message);
  };
  // viem takes a revert from Hardhat for a passing fault, and would wait a second to try it three more times.
  const transport = custom({ request }, { retryCount: 0 });
  const account = (await signer.getAddress()) as `0x${string}`;
  return { publicClient: createPublicClient({ transport }), walletClient: createWalletClient({ transport, account }) };
}

export async function connectWithHardhatSigner(
  hre: HardhatRuntimeEnvironment,
  client: SdkClient,
  signer: Signer,
): Promise<void> {
  const { publicClient, walletClient } = await hardhatSignerAdapter(hre, signer);
  await client.connect(publicClient, walletClient);
}

export async function createClientWithBatteries(hre: HardhatRuntimeEnvironment, signer: Signer): Promise<SdkClient> {
  const chain = await chainInUse(hre);
  const config = await createConfig(hre, {
    supportedChains: [chain],
    // The SDK caches keys by chain id for good, and a local gateway's keys may change.
    ...(chain.id === LOCALCOFHE_CHAIN_ID ? { fheKeyStorage: null } : {}),
  });
  const client = createClient(hre, config);
  await connectWithHardhatSigner(hre, client, signer);
  // The SDK's default of a week counts from the wall clock, and tests move the chain's.
  const { timestamp } = (await hre.ethers.provider.getBlock("latest"))!;
  const expiration = Math.max(timestamp, Math.round(Date.now() / 1000)) + 7 * 24 * 60 * 60;
  await client.permits.createSelf({ issuer: await signer.getAddress(), expiration });
  return client;
}

async function chainInUse(hre: HardhatRuntimeEnvironment): Promise<SdkChain> {
  const { chains } = load<{ chains: Record<string, SdkChain> }>(hre, "chains");
  const chainId = Number(await rpc(hre.network.provider, "eth_chainId"));
  const chain = Object.values(chains).find(({ id }) => id === chainId);
  if (chain === undefined) {
    throw pluginError(
      `${SDK} does not know chain ${chainId}, and uses mocks on chain ${HARDHAT_CHAIN_ID} only. ` +
        "Use that chain id, or the built-in hre.cofhe.client(signer), which works on any.",
    );
  }
  if (chainId !== LOCALCOFHE_CHAIN_ID) return chain;
  const { gatewayUrlOf } = await import("../gateway-location");
  const url = await gatewayUrlOf(hre.network);
  return url === undefined ? chain : { ...chain, coFheUrl: url, verifierUrl: url, thresholdNetworkUrl: url };
}
