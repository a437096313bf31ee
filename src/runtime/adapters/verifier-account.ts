import { type Provider, rpc } from "../../mocks/rpc";
import { INPUT_SIGNER_ADDRESS } from "../../protocol/addresses";
import type { Host } from "../host";
import { mocksProvider } from "../networks/development-chains";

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
