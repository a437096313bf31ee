import { withMetadata } from "../../../../protocol/handle";
import { digits, hashOfHex } from "../../../../replay/evm/hashing";
import { type Argument, type Call, leavesOf } from "../../../facts/abi/calls";
import type { Shape } from "../../../facts/abi/shapes";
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
  const proven = handlesByProof(call, inputs);
  const sign = (handles: bigint[], isBatched = true): string =>
    encodeBytes(
      isBatched ? signatures.ofBatch(handles, call.from, consumer) : signatures.ofInput(handles[0], call.from),
    );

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
    const { kind, type, length, encrypted, isBatched } = arg.shape;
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
        const covered = proven.shift()!;
        return sign(
          covered.map(({ handle }) => handle),
          covered[0]?.shape.isBatched,
        );
      }
      case "input": {
        const handle = inputs.shift()!;
        if (type === "bytes32") return digits(handle);
        const fields = digits(handle) + digits(0) + digits(encrypted!) + digits(128) + sign([handle], isBatched);
        return type === "bytes" ? encodeBytes(fields) : fields;
      }
    }
  };
  return `0x${call.code ?? call.fn.selector}${encodeAll(call.args)}`;
}

/** For each proof of a call, in order, the inputs that it vouches for. */
export function handlesByProof({ args }: Call, handles: bigint[]): Array<Array<{ handle: bigint; shape: Shape }>> {
  let next = 0;
  const members = leavesOf(args).flatMap(({ kind, shape }) =>
    kind === "input" || kind === "proof" ? { shape, handle: kind === "input" ? handles[next++] : 0n } : [],
  );
  return members.filter(isProof).map((proof) => {
    const batch = members.filter(({ shape }) => shape.batch === proof.shape.batch);
    // A list of structs has a proof in each, before its inputs or after them.
    const runs: Array<typeof members> = [];
    for (const [at, member] of batch.entries()) {
      if (isProof(member)) continue;
      if (at === 0 || isProof(batch[at - 1])) runs.push([]);
      runs.at(-1)!.push(member);
    }
    const proofs = batch.filter(isProof);
    const position = proofs.indexOf(proof);
    if (proofs.length === 1) return runs.flat();
    // Or else a list of proofs goes with a list of inputs.
    return runs.length === proofs.length ? runs[position] : runs.flat().slice(position, position + 1);
  });
}

function isProof({ shape }: { shape: Shape }): boolean {
  return shape.kind === "proof";
}

function encodeBytes(hex: string): string {
  return digits(hex.length / 2) + hex.padEnd(64 * Math.ceil(hex.length / 64), "0");
}
