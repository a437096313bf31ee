import { Wallet } from "ethers";
import { INPUT_SIGNER_ADDRESS } from "../protocol/addresses";
import { INPUT_SIGNER_KEY } from "../protocol/development-keys";
import { interfaceOf } from "./calls";
import { storePlaintext } from "./reading/plaintexts";
import { type Provider, rpc } from "./rpc";

const MOST_ATTEMPTS = 64;

/** Sends a transaction from the verifier's own account, with standard methods only. */
export async function sendSignedByVerifier(provider: Provider, to: string, data: string): Promise<string> {
  const chainId = BigInt(await rpc(provider, "eth_chainId"));
  const gasLimit = 2n * BigInt(await rpc(provider, "eth_estimateGas", { from: INPUT_SIGNER_ADDRESS, to, data }));
  const gasPrice = 2n * BigInt(await rpc(provider, "eth_gasPrice"));
  const nextNonce = async (): Promise<number> =>
    Number(await rpc(provider, "eth_getTransactionCount", INPUT_SIGNER_ADDRESS, "pending"));

  for (let attempt = 1; ; attempt++) {
    const nonce = await nextNonce();
    const signed = await new Wallet(INPUT_SIGNER_KEY).signTransaction({ to, data, chainId, gasLimit, gasPrice, nonce });
    try {
      return await rpc(provider, "eth_sendRawTransaction", signed);
    } catch (error) {
      // Every client shares this account, so another may have taken the nonce.
      if (attempt === MOST_ATTEMPTS || (await nextNonce()) === nonce) throw error;
    }
  }
}

/** Does to the mocks' storage what a call of the verifier does, with no transaction. */
export async function applyVerifierCall(provider: Provider, data: string): Promise<void> {
  const { name, args } = interfaceOf("MockZkVerifier").parseTransaction({ data })!;
  if (!name.startsWith("insert")) return;
  const [handles, values] = [[args[0]].flat(), [args[1]].flat()] as bigint[][];
  for (const [index, handle] of handles.entries()) await storePlaintext(provider, handle, values[index]);
}
