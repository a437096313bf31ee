import { withMetadata } from "../../../protocol/handle";
import type { MarkedBytes } from "../../../replay/evm/marked-bytes";
import { type Given, wordLeaf } from "./calls";
import type { Shape } from "./shapes";

/**
 * The arguments of a call that has succeeded, so that the contract has found its data to be well formed.
 * @param valueOf Gives the plaintext of an input's handle.
 */
export function decodeArguments(shapes: Shape[], data: MarkedBytes, valueOf: (handle: bigint) => bigint): Given[] {
  // A part that the function never reads may be anything.
  const sizeAt = (offset: number, unit = 1): number =>
    Math.min(Number(data.word(offset)), Math.floor(data.length / unit));

  const decodeAll = (parts: Shape[], start: number): Given[] => {
    let offset = start;
    return parts.map((shape) => {
      const arg = decode(shape, shape.isDynamic ? start + sizeAt(offset) : offset);
      offset += headSize(shape);
      return arg;
    });
  };

  const decode = (shape: Shape, at: number): Given => {
    const { kind, parts, length } = shape;
    if (kind === "word") return wordLeaf(shape, data.word(at));
    if (kind === "proof") return { kind, shape };
    if (kind === "bytes") return { kind, shape, hex: data.slice(at + 32, sizeAt(at)).bytes.toString("hex") };
    if (kind === "input") {
      const zone = shape.isDynamic ? Number(data.word(at + 32) & 0xffn) : 0;
      return { kind, shape, word: valueOf(withMetadata(data.word(at), shape.encrypted!, zone)) };
    }
    const all = kind === "struct" ? parts : new Array<Shape>(length ?? sizeAt(at, 32)).fill(parts[0]);
    return { kind: "parts", shape, parts: decodeAll(all, kind === "list" && length === undefined ? at + 32 : at) };
  };
  return decodeAll(shapes, 0);
}

function headSize({ isDynamic, parts, length = 1 }: Shape): number {
  return isDynamic || parts.length === 0 ? 32 : length * parts.reduce((sum, part) => sum + headSize(part), 0);
}
