import { COMPARISONS } from "../../../../circuit/operations";
import { FheTypes, maxValueOf } from "../../../../protocol/fhe-types";
import { typeOf } from "../../../../protocol/handle";
import type { CompiledContract } from "../../../../sources/compiled-code";
import { contains } from "../../../../sources/span";
import { type Argument, type Call, callKey, type Leaf, leavesOf, mapLeaves, withLeaf } from "../../../facts/abi/calls";
import { fits, isAmount } from "../../../facts/abi/shapes";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import { firstOperationsIn } from "./coverage";
import { type CallGenerator, MOST_VALUE } from "./generator";
import { AMOUNTS } from "./weights";

// A call that has succeeded, with one thing changed.

const ENUM_VALUES = [0n, 1n, 2n, 3n];

/** With each amount small, and then at and beside each value that the call compared with, for its selects' other arms. */
export function withOtherAmounts(sent: Execution, { state }: World, generator: CallGenerator): Call[] {
  const compared = firstOperationsIn(sent)
    .filter(({ name }) => COMPARISONS.has(name) || name === "min" || name === "max")
    .flatMap(({ operands }) => operands.map((operand) => state.plaintextOf(operand) ?? 0n));
  const values = new Set([AMOUNTS.small, ...compared.flatMap((value) => [value + 1n, value, value - 1n]), 0n]);
  return [...values].flatMap((value) =>
    withEach(sent.call!, (leaf) => (isVaried(leaf, sent, generator) ? [value] : [])),
  );
}

/** With each plain amount, and the ether, as large as the encrypted type that it went into, and as its own. */
export function withLargest(sent: Execution, { state }: World, generator: CallGenerator): Call[] {
  const call = sent.call!;
  const constants = firstOperationsIn(sent).filter(({ name }) => name === "trivialEncrypt");
  const largestOf = (word: bigint): bigint[] =>
    constants.flatMap(({ handle }) => (state.plaintextOf(handle) === word ? maxValueOf(typeOf(handle)) : []));
  const isPlain = (leaf: Leaf): leaf is Leaf & { kind: "word" } =>
    leaf.kind === "word" && isVaried(leaf, sent, generator);
  return [
    ...withEach(call, (leaf) => (isPlain(leaf) ? [...largestOf(leaf.word).slice(0, 1), leaf.shape.mask] : [])),
    ...(call.value > 0n ? largestOf(call.value).slice(0, 1) : []).flatMap((value) =>
      value > MOST_VALUE ? [] : { ...call, value },
    ),
  ];
}

/** With all amounts zero. A contract that acts on a decrypted value may not expect that one. */
export function withZeros(sent: Execution, generator: CallGenerator): Call[] {
  const call = sent.call!;
  const isRead = ({ source, ...span }: CompiledContract["declarations"][number]): boolean =>
    source.outline.fheCalls.some((each) => contains(span, each) && each.name.includes("DecryptResult"));
  const zeros = mapLeaves(call, (leaf) =>
    "word" in leaf && isVaried(leaf, sent, generator) ? { ...leaf, word: 0n } : leaf,
  );
  return call.fn.contract?.declarations.some(isRead) && callKey(zeros) !== callKey(call) ? [zeros] : [];
}

/** With each flag turned, each enum's first values, and with lists of two. */
export function withOtherChoices({ call }: Execution): Call[] {
  const doubled = (arg: Argument): Argument =>
    arg.kind === "parts" && arg.shape.kind === "list" && arg.shape.length === undefined && arg.parts.length === 1
      ? { ...arg, parts: [arg.parts[0], arg.parts[0]] }
      : arg;
  const args = call!.args.map(doubled);
  const choices = withEach(call!, ({ kind, shape: { type, internalType, encrypted } }) => {
    if (type === "bool" || (kind === "input" && encrypted === FheTypes.Bool)) return [0n, 1n];
    return internalType.startsWith("enum") ? ENUM_VALUES : [];
  });
  return args.some((arg, index) => arg !== call!.args[index]) ? [...choices, { ...call!, args }] : choices;
}

function isVaried({ shape }: Leaf, { call }: Execution, generator: CallGenerator): boolean {
  return isAmount(shape) && !generator.isId(call!.fn, shape);
}

function withEach(call: Call, wordsFor: (leaf: Leaf) => bigint[]): Call[] {
  return leavesOf(call.args).flatMap((leaf, at) => {
    if (!("word" in leaf)) return [];
    const { kind, shape } = leaf;
    const isInRange = (word: bigint): boolean =>
      kind === "input" ? word >= 0n && word <= maxValueOf(shape.encrypted!) : fits(shape, word);
    return [...new Set(wordsFor(leaf))]
      .filter((word) => word !== leaf.word && isInRange(word))
      .map((word) => withLeaf({ ...call, funds: undefined }, at, { kind, shape, word }));
  });
}
