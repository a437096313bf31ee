import { concat, keccak256, SigningKey } from "ethers";
import { DECRYPT_RESULT_SIGNER_KEY } from "../../protocol/development-keys";
import { toWord } from "../../protocol/handle";
import { signDecryptResult } from "../../protocol/signatures";
import { callMock } from "../calls";
import type { Provider } from "../rpc";
import { readSlot } from "../storage";
import type { ChainIndex, Sent } from "../events/chain-index";

/** How a value came to be on the chain in the clear. */
export interface Disclosure {
  how: "published" | "verified" | "requested" | "before the fork";
  transaction?: Sent;
}

// The layout of contracts/lib/Decryptions.sol. A result's second slot is empty unless it exists.
const RESULTS_SLOT = "0xffc5e00a97cd3cc2875e1e84fae4bc3def478bfe757cc82fc6e6c91afca6aa00";

const MOST_REMEMBERED = 100_000;
const remembered = new Map<string, bigint[]>();

export async function disclosureOf(
  provider: Provider,
  index: ChainIndex,
  { handle, value }: { handle: bigint; value: bigint },
  chainId: number,
): Promise<Disclosure | undefined> {
  if (index.published.has(handle)) return { how: "published", transaction: index.published.get(handle) };
  const slot = BigInt(keccak256(concat([toWord(handle), RESULTS_SLOT])));
  if ((await readSlot(provider, slot + 1n)) !== 0n) return { how: "requested" };

  // Verifying is a view and leaves no trace, but the signature had to reach the chain, and it is always the same one.
  const made = index.operations.get(handle)?.transaction ?? index.carriers.get(handle)?.[0];
  if (index.lastUnexplainedSignature >= (made?.block ?? 0)) {
    const r = signaturesOf(handle, value, chainId).find((each) => index.signatures.has(each));
    if (r !== undefined) return { how: "verified", transaction: index.signatures.get(r) };
  }
  if (made !== undefined || !index.isFork) return undefined;
  const [, isDecrypted] = await callMock(provider, "MockTaskManager", "getDecryptResultSafe", handle);
  return isDecrypted ? { how: "before the fork" } : undefined;
}

/** The `r` of each signature that the mock takes for this result. Signing is slow, so they are remembered. */
function signaturesOf(handle: bigint, value: bigint, chainId: number): bigint[] {
  const key = `${handle} ${value} ${chainId}`;
  if (!remembered.has(key)) {
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    // @cofhe/sdk 0.4.0 signs another digest.
    const earlier = new SigningKey(DECRYPT_RESULT_SIGNER_KEY).sign(keccak256(concat([toWord(handle), toWord(value)])));
    remembered.set(key, [BigInt(signDecryptResult(handle, value, chainId).r), BigInt(earlier.r)]);
  }
  return remembered.get(key)!;
}
