import { withMetadata } from "../../../../protocol/handle";
import { append } from "../../../../protocol/lists";
import { digits, hashOfHex } from "../../../../replay/evm/hashing";
import { type Argument, type Call, leavesOf } from "../../../facts/abi/calls";
import type { Signatures } from "./signatures";

/** The value of each input's handle, in the order of the arguments. The mock must be told of them first. */
export function inputsOf({ from, serial, args }: Call): Map<bigint, bigint> {
  const inputs = leavesOf(args).filter((leaf) => leaf.kind === "input");
  const hashAt = (index: number): bigint => hashOfHex(from.slice(2) + digits(serial, 4) + digits(index, 4));
  return new Map(inputs.map(({ shape, word }, index) => [withMetadata(hashAt(index), shape.encrypted!, 0), word]));
}

/**
 * By hand, since ethers takes longer to encode a call than the EVM takes to run it.
 * @param consumer The contract that is to verify its proofs.
 */
export function encodeCall(call: Call, signatures: Signatures, consumer: string): string {
  const inputs = [...inputsOf(call).keys()];
  const unproven = new Map<object | undefined, bigint[]>();

  const encodeAll = (args: Argument[]): string => {
    const encoded = args.map(encode);
    const size = args.reduce((sum, { shape }, index) => sum + (shape.isDynamic ? 64 : encoded[index].length), 0);
    let head = "";
    let tail = "";
    for (const [index, { shape }] of args.entries()) {
      head += shape.isDynamic ? digits((size + tail.length) / 2) : encoded[index];
      if (shape.isDynamic) tail += encoded[index];
    }
    return head + tail;
  };

  const encode = (arg: Argument): string => {
    const { kind, length, batch, encrypted, isDynamic } = arg.shape;
    switch (arg.kind) {
      case "word":
        return digits(arg.word);
      case "bytes":
        return encodeBytes(arg.hex);
      case "signature":
        return encodeBytes(signatures.ofDecryption(arg.handle, arg.value));
      case "parts":
        return (kind === "list" && length === undefined ? digits(arg.parts.length) : "") + encodeAll(arg.parts);
      case "proof": {
        const handles = unproven.get(batch) ?? [];
        unproven.delete(batch);
        return encodeBytes(signatures.ofBatch(handles, call.from, consumer));
      }
      case "input": {
        const handle = inputs.shift()!;
        if (!isDynamic) append(unproven, batch, handle);
        if (!isDynamic) return digits(handle);
        const signature = signatures.ofInput(handle, call.from);
        return digits(handle) + digits(0) + digits(encrypted!) + digits(128) + encodeBytes(signature);
      }
    }
  };
  return `0x${call.code ?? call.fn.selector}${encodeAll(call.args)}`;
}

function encodeBytes(hex: string): string {
  return digits(hex.length / 2) + hex.padEnd(64 * Math.ceil(hex.length / 64), "0");
}
