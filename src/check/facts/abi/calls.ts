import { isDeepStrictEqual } from "node:util";
import { FheTypes } from "../../../protocol/fhe-types";
import { toAddress } from "../../../replay/evm/machine";
import type { CompiledContract } from "../../../sources/compiled-code";
import type { Funds } from "../../model/witness";
import type { ContractFunction } from "./functions";
import type { Shape } from "./shapes";

export interface WordLeaf {
  kind: "word";
  shape: Shape;
  word: bigint;
  /** For a handle: the slot to take it from. It holds another if an earlier call is left out. */
  slot?: string;
  /** For an address: what stood there, where this call was first made. */
  contract?: CompiledContract;
}

/** An argument that has no parts. Inputs, proofs and signatures get their bytes when the call is sent. */
export type Leaf =
  | WordLeaf
  | { kind: "bytes"; shape: Shape; hex: string }
  | { kind: "input"; shape: Shape; word: bigint }
  | { kind: "proof"; shape: Shape }
  | { kind: "signature"; shape: Shape; handle: bigint; value: bigint };

export type Argument = Leaf | { kind: "parts"; shape: Shape; parts: Argument[] };

/** A transaction in a form that can be changed, as a witness's `Step` is in one that can be saved. */
export interface Call {
  from: string;
  /** Absent for a deployment. */
  to?: string;
  /** For a deployment, without `0x`. */
  code?: string;
  fn: ContractFunction;
  args: Argument[];
  value: bigint;
  time: number;
  emptyBlocks?: number;
  funds?: Funds[];
  /** Sets its inputs' handles apart from those of the other calls in a sequence. */
  serial: number;
  /** Set on a test's own call that is made again. */
  isOfTest?: boolean;
  /** Set on a call that lets the stranger in, just as another account was. */
  letsIn?: boolean;
}

export function leavesOf(args: Argument[], leaves: Leaf[] = []): Leaf[] {
  for (const arg of args) {
    if (arg.kind === "parts") leavesOf(arg.parts, leaves);
    else leaves.push(arg);
  }
  return leaves;
}

export function mapLeaves(call: Call, change: (leaf: Leaf, index: number) => Leaf): Call {
  let index = 0;
  const map = (arg: Argument): Argument =>
    arg.kind === "parts" ? { ...arg, parts: arg.parts.map(map) } : change(arg, index++);
  return { ...call, args: call.args.map(map) };
}

export function withLeaf(call: Call, at: number, leaf: Leaf): Call {
  return mapLeaves(call, (old, index) => (index === at ? leaf : old));
}

export function wordLeaf(shape: Shape, word: bigint): WordLeaf {
  return { kind: "word", shape, word };
}

export function isSameCall(a: Call, b: Call): boolean {
  const fields = ["from", "to", "code", "fn", "value", "time", "emptyBlocks", "serial"] as const;
  return (
    a === b ||
    (fields.every((field) => a[field] === b[field]) && isDeepStrictEqual([a.args, a.funds], [b.args, b.funds]))
  );
}

/** Equal for calls that send the same, at whatever time. */
export function callKey({ from, to, fn, args, value }: Call): string {
  const words = leavesOf(args).map((leaf) => ("word" in leaf ? leaf.word : leaf.kind));
  return `${from} ${to} ${fn.selector} ${value} ${words.join()}`;
}

/** The accounts and contracts among its arguments, encrypted or not. */
export function addressesIn({ args }: Call): string[] {
  const isAddress = ({ kind, shape }: Leaf): boolean =>
    kind === "input" ? shape.encrypted === FheTypes.Uint160 : shape.type === "address";
  return leavesOf(args).flatMap((leaf) => ("word" in leaf && isAddress(leaf) ? toAddress(leaf.word) : []));
}

/** The same call with one account in the place of another, as its sender and in its arguments. */
export function withAccount(call: Call, old: string, other: string): Call {
  const changed = mapLeaves(call, (leaf) =>
    "word" in leaf && leaf.word === BigInt(old) ? { ...leaf, word: BigInt(other) } : leaf,
  );
  return { ...changed, from: call.from === old ? other : call.from };
}

/** Ten years. */
const TIME_SPAN = 315_000_000n;

/** Whether a number is near enough to a block's time to be taken for a time. */
export function mayBeTime(word: bigint, now: number): boolean {
  return word > BigInt(now) - TIME_SPAN && word < BigInt(now) + TIME_SPAN;
}

/** Forge's clock starts at 1, and so is close to most amounts. */
export function isEarlyClock(now: number): boolean {
  return now < 2n * TIME_SPAN;
}

export function looksLikeTime(word: bigint, now: number): boolean {
  return isEarlyClock(now) ? word === BigInt(now) : mayBeTime(word, now);
}
