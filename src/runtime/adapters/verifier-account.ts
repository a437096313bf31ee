import { type Provider, rpc } from "../../mocks/rpc";
import { INPUT_SIGNER_ADDRESS, isSameAddress } from "../../protocol/addresses";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";

/** A request from the SDK to the mocks. */
export async function requestAsVerifier(host: Host, args: Parameters<Provider["request"]>[0]): Promise<unknown> {
  const [first] = Array.isArray(args.params) ? (args.params as unknown[]) : [];
  if (args.method === "eth_sendTransaction") return sendAsVerifier(host, first as object);
  if (args.method === "eth_sendRawTransaction") {
    // The newest SDK signs with the verifier's key itself. Two inputs at once would have one nonce, so it is sent anew.
    const { from, to, data } = (await import("ethers")).Transaction.from(first as string);
    if (to !== null && isSameAddress(from, INPUT_SIGNER_ADDRESS)) return sendAsVerifier(host, { to, data });
  }
  return host.provider.request({ method: args.method, params: args.params ?? [] });
}

/** Sends a client's input registration from the verifier's account, so that no user's nonce moves. */
export async function sendAsVerifier(host: Host, { to, data }: { to?: string; data?: string }): Promise<string> {
  const provider = mocksProvider(host);
  const hash = await send(host, provider, { to, data });
  // The clients await no receipt, and on a chain that mines later the input could be used before it exists.
  if ((await rpc(provider, "eth_getTransactionReceipt", hash)) === null) {
    await (await import("../../mocks/verifier-transaction")).applyVerifierCall(provider, data!);
  }
  return hash;
}

async function send(host: Host, provider: Provider, { to, data }: { to?: string; data?: string }): Promise<string> {
  if (host.network.signsLocally) {
    // Hardhat signs for such a network itself, and knows only the configured keys.
    const { sendSignedByVerifier } = await import("../../mocks/verifier-transaction");
    return sendSignedByVerifier(provider, to!, data!);
  }
  // Each time, because a reset or a restored snapshot may have ended the impersonation.
  await rpc(provider, "hardhat_impersonateAccount", INPUT_SIGNER_ADDRESS);
  return rpc(provider, "eth_sendTransaction", { from: INPUT_SIGNER_ADDRESS, to, data });
}
