import { withMetadata } from "../../../../protocol/handle";
import { append } from "../../../../protocol/lists";
import { hashOfHex } from "../../../../replay/evm/hashing";
import type { Given, MadeCall } from "../../../facts/abi/calls";
import { digits, inputSignature, resultSignature } from "./signatures";

export interface EncodedCall {
  input: string;
  /** The value of each input's handle, in the order of the arguments. The mock must be told of them first. */
  plaintexts: Map<bigint, bigint>;
}

/** By hand, since ethers takes longer to encode a call than the EVM takes to run it. */
export function encodeCall(call: MadeCall, chainId: bigint, consumer: string): EncodedCall {
  const plaintexts = new Map<bigint, bigint>();
  const unproven = new Map<object | undefined, bigint[]>();

  const encodeAll = (args: Given[]): string => {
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

  const encode = (arg: Given): string => {
    const { kind, length, batch, encrypted, isDynamic } = arg.shape;
    switch (arg.kind) {
      case "word":
        return digits(arg.word);
      case "bytes":
        return encodeBytes(arg.hex);
      case "signature":
        return encodeBytes(resultSignature(arg.handle, arg.value, chainId));
      case "parts":
        return (kind === "list" && length === undefined ? digits(arg.parts.length) : "") + encodeAll(arg.parts);
      case "proof": {
        const handles = unproven.get(batch) ?? [];
        unproven.delete(batch);
        return encodeBytes(inputSignature(handles, call.from, chainId, consumer));
      }
      case "input": {
        const hash = hashOfHex(call.from.slice(2) + digits(call.serial, 4) + digits(plaintexts.size, 4));
        const handle = withMetadata(hash, encrypted!, 0);
        plaintexts.set(handle, arg.word);
        if (!isDynamic) append(unproven, batch, handle);
        if (!isDynamic) return digits(handle);
        const signature = inputSignature([handle], call.from, chainId);
        return digits(handle) + digits(0) + digits(encrypted!) + digits(128) + encodeBytes(signature);
      }
    }
  };
  return { input: `0x${call.code ?? call.entrance.selector}${encodeAll(call.args)}`, plaintexts };
}

function encodeBytes(hex: string): string {
  return digits(hex.length / 2) + hex.padEnd(64 * Math.ceil(hex.length / 64), "0");
}
