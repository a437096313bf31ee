import { concat, encodeRlp, keccak256, N, recoverAddress, toBeArray } from "ethers";
import { toWord } from "../../protocol/handle";
import type { Authorization } from "../../mocks/blocks/mined";

// EIP-7702: an account's code may be a pointer to the code that it runs.
const PREFIX = "0xef0100";

export function delegateIn(code: string): string | undefined {
  return code.startsWith(PREFIX) ? `0x${code.slice(PREFIX.length)}` : undefined;
}

export function codeDelegatingTo(address: string): string {
  return BigInt(address) === 0n ? "0x" : PREFIX + address.slice(2).toLowerCase();
}

/** Who signed it, if anyone did for this chain. */
export function authorityOf(authorization: Authorization, chainId: bigint): string | undefined {
  const { address, nonce, yParity, r, s } = authorization;
  const forChain = BigInt(authorization.chainId);
  if ((forChain !== 0n && forChain !== chainId) || BigInt(s) > N / 2n || Number(yParity) > 1) return undefined;
  const digest = keccak256(concat(["0x05", encodeRlp([toBeArray(forChain), address, toBeArray(BigInt(nonce))])]));
  try {
    return recoverAddress(digest, {
      r: toWord(BigInt(r)),
      s: toWord(BigInt(s)),
      v: 27 + Number(yParity),
    }).toLowerCase();
  } catch {
    return undefined;
  }
}
