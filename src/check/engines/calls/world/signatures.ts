import { N, SigningKey } from "ethers";
import { DECRYPT_RESULT_SIGNER_ADDRESS, INPUT_SIGNER_ADDRESS } from "../../../../protocol/addresses";
import { DECRYPT_RESULT_SIGNER_KEY, INPUT_SIGNER_KEY } from "../../../../protocol/development-keys";
import { toWord, typeIdOf } from "../../../../protocol/handle";
import { hashOfHex } from "../../../../replay/evm/hashing";

// The signatures of protocol/signatures.ts, a hundred times sooner. ECDSA with a nonce of 1 is one sum, and checking it
// is the same sum. That gives the key away, and these keys are public.

const R = BigInt(`0x${SigningKey.computePublicKey(toWord(1n)).slice(4, 68)}`);

const [INPUTS, RESULTS] = [
  [INPUT_SIGNER_ADDRESS, INPUT_SIGNER_KEY],
  [DECRYPT_RESULT_SIGNER_ADDRESS, DECRYPT_RESULT_SIGNER_KEY],
].map(([address, key]) => ({ address: BigInt(address), product: (R * BigInt(key)) % N }));

/** A number as so many bytes, in hex without `0x`, as all that this file takes and gives. */
export function digits(value: bigint | number, bytes = 32): string {
  return value.toString(16).padStart(2 * bytes, "0");
}

/** @param contract The one that is to verify them, from cofhe-contracts 0.2 on. Before that, each is signed alone. */
export function inputSignature(handles: bigint[], sender: string, chainId: bigint, contract?: string): string {
  const hashes = handles.map((handle) =>
    hashOfHex(
      digits(handle) + digits(handle & 0x7fffn, 2) + sender.slice(2) + digits(chainId) + (contract?.slice(2) ?? ""),
    ),
  );
  return sign(contract === undefined ? hashes[0] : hashOfHex(hashes.map((hash) => digits(hash)).join("")), INPUTS);
}

export function resultSignature(handle: bigint, value: bigint, chainId: bigint): string {
  return sign(hashOfHex(digits(value) + digits(typeIdOf(handle), 4) + digits(chainId, 8) + digits(handle)), RESULTS);
}

/** What `ecrecover` answers, if the signature is one of those above. */
export function ownSigner(input: string): string | undefined {
  if (input.length !== 256) return undefined;
  const digest = BigInt(`0x${input.slice(0, 64)}`);
  const signature = input.slice(128) + input.slice(126, 128);
  const signer = [INPUTS, RESULTS].find((each) => sign(digest, each) === signature);
  return signer && digits(signer.address);
}

function sign(digest: bigint, { product }: typeof INPUTS): string {
  const s = (digest + product) % N;
  return digits(R) + (s > N / 2n ? `${digits(N - s)}1c` : `${digits(s)}1b`);
}
