import { toWord } from "../../../protocol/handle";
import { MarkedBytes } from "../../../replay/evm/marked-bytes";
import type { RanCall } from "../../../replay/recording/recording";
import { abiOf, decode, namedLeaves } from "../../../sources/abi";

// Finding and changing things in a transaction's data. A wallet nests one call in another, so they may be at any byte.

export const SIGNATURE_BYTES = 65;

/** A word, or bytes in hex. */
type Piece = bigint | string;

export function bytesOf(piece: Piece): Buffer {
  return MarkedBytes.fromHex(typeof piece === "bigint" ? toWord(piece) : piece).bytes;
}

export function offsetsOf(input: string, piece: Piece): number[] {
  const data = bytesOf(input);
  const wanted = bytesOf(piece);
  const offsets: number[] = [];
  for (let at = data.indexOf(wanted); at !== -1 && wanted.length > 0; at = data.indexOf(wanted, at + 1))
    offsets.push(at);
  return offsets;
}

export function withPiece(input: string, offsets: number[], piece: Piece): string {
  const data = MarkedBytes.fromHex(input);
  for (const at of offsets) bytesOf(piece).copy(data.bytes, at);
  return data.toHex();
}

/** With every copy of one piece replaced by another. */
export function replaced(input: string, old: Piece, other: Piece): string {
  return withPiece(input, offsetsOf(input, old), other);
}

/** Where a word is among the arguments that were encoded together with the one at `anchor`. */
export function offsetsBeside(input: string, word: bigint, anchor: number): number[] {
  return offsetsOf(input, word).filter((at) => (at - anchor) % 32 === 0);
}

/** Each `bytes` that has the form of a signature. */
export function signaturesIn(input: string): Array<{ at: number; signature: string }> {
  return offsetsOf(input, BigInt(SIGNATURE_BYTES))
    .map((length) => length + 32)
    .map((at) => ({ at, signature: `0x${input.slice(2 + 2 * at, 2 + 2 * (at + SIGNATURE_BYTES))}` }))
    .filter(({ signature }) => /^0x.{128}1[bc]$/.test(signature));
}

/** The argument that has the word at this offset of a call's data. A length or a pointer has none. */
export function argumentAt(call: RanCall, offset: number): { name: string; type: string } | undefined {
  const contract = call.code()?.contract;
  const inputs = contract && abiOf(contract).getFunction(`0x${call.data.toString("hex", 0, 4)}`)?.inputs;
  if (!inputs) return { name: "", type: "bytes" };
  const changed = Buffer.from(call.data);
  changed[offset + 31] ^= 1;
  const [old, other] = [call.data, changed].map((data) => namedLeaves(inputs, decode(inputs, data.subarray(4))));
  const differing = old.filter(({ value }, index) => value !== other[index]?.value);
  if (old.length !== other.length || differing.length !== 1) return undefined;
  const [{ name, type, value }] = differing;
  const isResized = typeof value === "string" && value.length !== String(other[old.indexOf(differing[0])].value).length;
  return isResized ? undefined : { name, type };
}
