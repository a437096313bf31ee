import type { Surroundings } from "../../replay/evm/surroundings";
import type { Recording } from "../../replay/recording/recording";
import { mayBeHandle } from "../../replay/recording/task-manager";
import { selectorIn } from "../../sources/function-name";
import type { ProjectSources } from "../../sources/project-sources";
import type { Step, StepArgument, Witness } from "../model/witness";
import { type Argument, type Call, wordLeaf } from "./abi/calls";
import { decodeCall } from "./abi/decoding";
import { constructorOf, type ContractFunction, functionAmong } from "./abi/functions";
import type { Shape } from "./abi/shapes";

// Between calls and the steps of a witness.

type PlaintextOf = (word: bigint) => bigint | undefined;

/** Gives a slot that holds a handle. */
type SlotOf = (handle: bigint) => string | undefined;

export function stepOf(call: Call, plaintextOf: PlaintextOf, slotOf?: SlotOf): Step {
  const { from, to, fn, code, args, value, time, emptyBlocks, funds, serial } = call;
  const isKnown = to !== undefined || fn.contract !== undefined;
  return {
    sender: from,
    ...(to !== undefined && { target: to }),
    function: to === undefined ? `new ${fn.title}` : fn.title,
    code: code ?? fn.selector,
    ...(isKnown && { arguments: args.map((arg) => stepArgumentOf(arg, plaintextOf, slotOf)) }),
    value: String(value),
    time,
    ...(emptyBlocks && { emptyBlocks }),
    ...(funds && { funds }),
    serial,
  };
}

/** @param fn The function that the step names. */
export function callOf(step: Step, fn: ContractFunction): Call {
  const { sender: from, target: to, code, time, emptyBlocks, funds, serial } = step;
  const args = fn.shapes.map((shape, index) => argumentOf(step.arguments![index], shape));
  return {
    from,
    to,
    code: to === undefined ? code : undefined,
    fn,
    args,
    value: BigInt(step.value),
    time,
    emptyBlocks,
    funds,
    serial,
  };
}

/** A test's transaction, as it was sent. */
export function witnessOfTransaction(
  title: string,
  surroundings: Surroundings,
  { paths, values }: Recording,
  sources: ProjectSources,
): Witness {
  const { transaction, block } = surroundings;
  const target = transaction.to?.toLowerCase();
  const created = target ? undefined : sources.recognise(transaction.input, "creation");
  const fn = target
    ? functionAmong(paths.contractsAt(target), selectorIn(transaction))
    : created && constructorOf(created.contract);
  const plaintextOf: PlaintextOf = (word) => values.get(word);
  const call = fn && decodeCall(fn, surroundings, plaintextOf, created?.size);
  const step: Step = call
    ? stepOf(call, plaintextOf)
    : {
        sender: transaction.from.toLowerCase(),
        ...(target && { target }),
        function: title,
        code: transaction.input.slice(2),
        value: String(BigInt(transaction.value)),
        time: Number(block.timestamp),
        serial: 0,
      };
  return { start: { kind: "transaction", hash: transaction.hash }, steps: [step], changes: [], names: {} };
}

function stepArgumentOf(arg: Argument, plaintextOf: PlaintextOf, slotOf?: SlotOf): StepArgument {
  const { type, encrypted } = arg.shape;
  switch (arg.kind) {
    case "parts":
      return {
        kind: arg.shape.kind as "list" | "struct",
        parts: arg.parts.map((part) => stepArgumentOf(part, plaintextOf, slotOf)),
      };
    case "input":
      return { kind: "input", type: encrypted!, word: String(arg.word) };
    case "proof":
      return { kind: "proof" };
    case "signature": {
      const slot = slotOf?.(arg.handle);
      return { kind: "signature", handle: String(arg.handle), value: String(arg.value), ...(slot && { slot }) };
    }
    case "bytes":
      return { kind: "bytes", type, hex: arg.hex };
    case "word": {
      const plaintext = mayBeHandle(arg.word) ? plaintextOf(arg.word) : undefined;
      const handle = plaintext !== undefined && { plaintext: String(plaintext) };
      return { kind: "word", type, word: String(arg.word), ...handle, ...(arg.slot && { slot: arg.slot }) };
    }
  }
}

function argumentOf(arg: StepArgument, shape: Shape): Argument {
  switch (arg.kind) {
    case "list":
    case "struct": {
      const parts = arg.parts.map((part, index) => argumentOf(part, shape.parts[arg.kind === "list" ? 0 : index]));
      return { kind: "parts", shape, parts };
    }
    case "input":
      return { kind: "input", shape, word: BigInt(arg.word) };
    case "proof":
      return { kind: "proof", shape };
    case "signature":
      return { kind: "signature", shape, handle: BigInt(arg.handle), value: BigInt(arg.value) };
    case "bytes":
      return { kind: "bytes", shape, hex: arg.hex };
    case "word":
      return { ...wordLeaf(shape, BigInt(arg.word)), slot: arg.slot };
  }
}
