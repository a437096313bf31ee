import { isFheType } from "../../protocol/fhe-types";
import { withMetadata } from "../../protocol/handle";

// Two things leave no event: an input of cofhe-contracts 0.1 and earlier, and a decryption that is only verified.
// Each comes with a signature, which is found by its ABI encoding however deep in other calls it lies.

export interface Signed {
  r: bigint;
  /** The handle, if the words before the signature have the shape of an `InE…` struct. */
  input?: bigint;
}

/** The length of 65 bytes, and then the first word. */
const SIGNATURE = /0{62}41(?=([0-9a-f]{64}))/g;

/** Hash, zone, type, and where the signature starts. */
const INPUT_HEAD = /^([0-9a-f]{64})0{62}([0-7][0-9a-f])0{63}([0-8])0{62}80$/;
const HEAD_DIGITS = 4 * 64;

export function signaturesIn(calldata: string): Signed[] {
  return Array.from(calldata.matchAll(SIGNATURE), ({ index, 1: r }) => {
    const [, hash, zone, typeId] = INPUT_HEAD.exec(calldata.slice(Math.max(0, index - HEAD_DIGITS), index)) ?? [];
    const type = Number(typeId);
    const input = isFheType(type) ? withMetadata(BigInt(`0x${hash}`), type, parseInt(zone, 16)) : undefined;
    return { r: BigInt(`0x${r}`), input };
  });
}
