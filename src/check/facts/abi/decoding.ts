import { withMetadata } from "../../../protocol/handle";
import { MarkedBytes } from "../../../replay/evm/marked-bytes";
import type { Surroundings } from "../../../replay/evm/surroundings";
import { decodeArguments, type Decoded } from "../../../sources/abi";
import { type Argument, type Call, wordLeaf } from "./calls";
import type { ContractFunction } from "./functions";
import type { Shape } from "./shapes";

/** A mined transaction as a call of this function. Nothing if its data does not fit. */
export function decodeCall(
  fn: ContractFunction,
  { transaction, block }: Surroundings,
  plaintextOf: (handle: bigint) => bigint | undefined,
  /** For a deployment, the bytes of its code. */
  codeSize = 4,
): Call | undefined {
  const argumentOf = (shape: Shape, decoded: Decoded): Argument => {
    const { kind, parts, encrypted } = shape;
    if (kind === "word") return wordLeaf(shape, decoded as bigint);
    if (kind === "proof") return { kind, shape };
    if (kind === "bytes") return { kind, shape, hex: decoded as string };
    if (kind === "input") {
      const [hash = 0n, zone = 0n] =
        typeof decoded === "string" ? MarkedBytes.fromHex(`0x${decoded}`).words() : ([decoded].flat() as bigint[]);
      return { kind, shape, word: plaintextOf(withMetadata(hash, encrypted!, Number(zone & 0xffn))) ?? 0n };
    }
    const shapeAt = (index: number): Shape => parts[kind === "list" ? 0 : index];
    return {
      kind: "parts",
      shape,
      parts: (decoded as Decoded[]).map((part, index) => argumentOf(shapeAt(index), part)),
    };
  };
  const decoded = decodeArguments(fn.inputs, transaction, codeSize);
  return (
    decoded && {
      from: transaction.from.toLowerCase(),
      to: transaction.to?.toLowerCase(),
      code: transaction.to ? undefined : transaction.input.slice(2, 2 + 2 * codeSize),
      fn,
      args: fn.shapes.map((shape, index) => argumentOf(shape, decoded[index])),
      value: BigInt(transaction.value),
      time: Number(block.timestamp),
      serial: 0,
    }
  );
}
