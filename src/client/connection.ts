import { getAddress, type Signer } from "ethers";
import { requireMocks } from "../mocks/install/presence";
import { type Provider, rpc, type SendProvider, toProvider } from "../mocks/rpc";
import { ACL_ADDRESS } from "../protocol/addresses";
import { CofheError } from "../protocol/cofhe-error";
import { isObject } from "../protocol/records";
import type { SignerLike } from "./viem/types";
import { toSigner, WalletSigner } from "./viem/wallet-signer";

/** One account on one chain with mocks. */
export interface ClientConnection {
  signer: Signer;
  account: string;
  provider: Provider;
  chainId: number;
  acl: string;
}

export async function connect(signerLike: SignerLike, given?: Provider | SendProvider): Promise<ClientConnection> {
  const signer = await toSigner(signerLike);
  const source: unknown = given ?? (signer instanceof WalletSigner ? signer.transport : signer.provider);
  if (!isObject(source) || !("send" in source || "request" in source)) {
    throw new CofheError(
      "InvalidArguments",
      "the signer has no JSON-RPC provider. Connect it to one, or pass { provider }.",
    );
  }
  const provider = toProvider(source as unknown as Provider | SendProvider);
  await requireMocks(provider);
  const chainId = Number(await rpc(provider, "eth_chainId"));
  return { signer, account: getAddress(await signer.getAddress()), provider, chainId, acl: ACL_ADDRESS };
}
