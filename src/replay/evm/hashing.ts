import { keccak256 } from "ethers";

const MOST_REMEMBERED = 16_384;
const LONGEST_REMEMBERED = 160;
const hashes = new Map<string, bigint>();

/** Hashing is the dearest step by far, and transactions find the same slots again and again. */
export function hashOf(data: Buffer): bigint {
  if (data.length > LONGEST_REMEMBERED) return BigInt(keccak256(data));
  const key = data.toString("latin1");
  let hash = hashes.get(key);
  if (hash !== undefined) return hash;
  if (hashes.size === MOST_REMEMBERED) hashes.clear();
  hashes.set(key, (hash = BigInt(keccak256(data))));
  return hash;
}

/** @param hex Without `0x`. */
export function hashOfHex(hex: string): bigint {
  return hashOf(Buffer.from(hex, "hex"));
}

/** A number as so many bytes, in hex without `0x`. */
export function digits(value: bigint | number, bytes = 32): string {
  return value.toString(16).padStart(2 * bytes, "0");
}
