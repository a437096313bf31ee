import { keccak256 } from "ethers";
import { remembering } from "./remembering";

const MOST_REMEMBERED = 16_384;
const LONGEST_REMEMBERED = 160;
const hashOfText = remembering(MOST_REMEMBERED, (text: string) => BigInt(keccak256(Buffer.from(text, "latin1"))));

/** Hashing is the dearest step by far, and transactions find the same slots again and again. */
export function hashOf(data: Buffer): bigint {
  return data.length > LONGEST_REMEMBERED ? BigInt(keccak256(data)) : hashOfText(data.toString("latin1"));
}

/** @param hex Without `0x`. */
export function hashOfHex(hex: string): bigint {
  return hashOf(Buffer.from(hex, "hex"));
}

/** A number as so many bytes, in hex without `0x`. */
export function digits(value: bigint | number, bytes = 32): string {
  return value.toString(16).padStart(2 * bytes, "0");
}
