import { type HandleLike, resolveHandle } from "../../protocol/handle";
import { signDecryptResult } from "../../protocol/signatures";
import { type Provider, rpc } from "../rpc";
import { getPlaintext } from "./plaintexts";

/** The signature that the network would give with a handle's value, to an account that may read it. */
export async function signDecryption(provider: Provider, input: HandleLike): Promise<string> {
  const handle = await resolveHandle(input);
  const value = await getPlaintext(provider, handle);
  return signDecryptResult(handle, value, Number(await rpc(provider, "eth_chainId"))).serialized;
}
