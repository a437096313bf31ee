import type { Signer } from "ethers";
import { requireNoClient } from "../../client/not-a-signer";
import { INPUT_SIGNER_ADDRESS } from "../../protocol/addresses";
import { ethersOf } from "../api/accounts";
import type { Host } from "../host";
import { mayBeDevelopmentChain } from "../networks/development-chains";
import { loadFromProject } from "../project/published-packages";
import { callWithAdvice } from "./advised-refusals";
import type { CofhejsPermit } from "./client-types";
import { type CofheEnvironment, getCofheEnvironmentFromNetwork } from "./cofhejs-environments";
import type { Result } from "./results";
import { sendAsVerifier } from "./verifier-account";

export interface HHSignerInitializationParams {
  environment?: CofheEnvironment;
  generatePermit?: boolean;
  ignoreErrors?: boolean;
  securityZones?: number[];
  coFheUrl?: string;
  verifierUrl?: string;
  thresholdNetworkUrl?: string;
}

export async function cofhejs_initializeWithHardhatSigner(
  host: Host,
  signer: Signer,
  params: HHSignerInitializationParams = {},
): Promise<Result<CofhejsPermit | undefined>> {
  requireNoClient(signer);
  const { cofhejs } = loadFromProject<typeof import("cofhejs/node")>(host.root, "cofhejs/node", "cofhejs");
  const { provider: chain } = await ethersOf(host);
  const provider = {
    getChainId: async () => (await chain.getNetwork()).chainId.toString(),
    call: (transaction: { to: string; data: string }) => callWithAdvice(host, transaction),
    send: (method: string, args: unknown[]) => chain.send(method, args),
  };
  const account: import("cofhejs/node").AbstractSigner = {
    provider,
    getAddress: () => signer.getAddress(),
    signTypedData: (domain, types, value) => signer.signTypedData(domain, types as never, value),
    sendTransaction: async (transaction) => (await signer.sendTransaction(transaction)).hash,
  };
  const zkvSigner: typeof account = {
    ...account,
    getAddress: async () => INPUT_SIGNER_ADDRESS,
    sendTransaction: (transaction) => sendAsVerifier(host, transaction),
  };
  const environment = params.environment ?? (await environmentOf(host));
  return cofhejs.initialize({ ...params, environment, provider, signer: account, mockConfig: { zkvSigner } });
}

/** The mocks decide where they are present: the local gateway does not serve cofhejs's older TFHE. */
async function environmentOf(host: Host): Promise<CofheEnvironment> {
  const { hasMocks } = await import("../../mocks/install/settings");
  const isMocked = mayBeDevelopmentChain(host.network) && (await hasMocks(host.provider));
  return isMocked ? "MOCK" : getCofheEnvironmentFromNetwork(host.network.name);
}
