import type { Parameter } from "../../../client/abi/parameters";
import type { Transaction } from "../../../mocks/blocks/mined";
import { interfaceOf } from "../../../mocks/calls";
import { shortAddress } from "../../../protocol/short-address";
import { digits } from "../../../replay/evm/hashing";
import { Op } from "../../../replay/evm/opcodes";
import { TASK_MANAGER } from "../../../replay/recording/task-manager";
import { selectorIn } from "../../../sources/function-name";
import { type Call, leavesOf, mapLeaves } from "../../facts/abi/calls";
import { decodeCall } from "../../facts/abi/decoding";
import { constructorOf, PUBLISH } from "../../facts/abi/functions";
import { type Shape, shapesOf } from "../../facts/abi/shapes";
import { stepOf } from "../../facts/steps";
import type { Language, ScenarioStep } from "../../model/scenario";
import type { Step, StepArgument } from "../../model/witness";
import { MOCK_PLACES } from "../calls/block-log";
import type { Execution } from "../calls/world/execution";
import { type Action, notDeployed, Unwritable } from "./actions";
import { hasDraw } from "./harm";
import type { Lookups } from "./lookups";
import type { Rehearsal } from "./rehearsal";

/** A test that changes the mocks' settings does so for its own inputs and signatures, which are made anew here. */
export function isSetting({ transaction }: Action): boolean {
  if (!MOCK_PLACES.has(transaction.to?.toLowerCase() ?? "")) return false;
  return /^(set|MOCK_)/.test(interfaceOf("MockTaskManager").getFunction(`0x${selectorIn(transaction)}`)?.name ?? "");
}

/** An action that has just been rehearsed, in the terms of a test. */
export function scenarioStepOf(
  action: Action,
  index: number,
  rehearsal: Rehearsal,
  lookups: Lookups,
  language: Language,
): ScenarioStep {
  const { sent, world } = rehearsal;
  const { transaction, trace } = sent[index];
  const sender = transaction.from.toLowerCase();
  const target = transaction.to?.toLowerCase();
  const code = target ? undefined : world.sources.recognise(transaction.input, "creation");
  const fn = code
    ? constructorOf(code.contract)
    : target === TASK_MANAGER && selectorIn(transaction) === PUBLISH.selector && PUBLISH;
  const plaintextOf = (handle: bigint): bigint | undefined => world.state.plaintextOf(handle);
  const call = fn ? decodeCall(fn, trace.machine.surroundings, plaintextOf, code?.size) : sent[index].call;
  if (language === "javascript") requireSendable(transaction, call, sent);

  const step: Step = call
    ? stepOf(withSignatures(call, sent[index], rehearsal), plaintextOf)
    : {
        sender,
        target,
        function: "",
        code: transaction.input.slice(2),
        value: String(BigInt(transaction.value)),
        time: Number(action.header.timestamp),
        serial: 0,
      };
  if (target !== undefined) lookups.requireContract(target, index);
  for (const arg of step.arguments ?? []) lookups.provide(arg, index);
  markDecryptions(step, sent.slice(0, index));

  // Forge links them by itself.
  const libraries = ((language === "javascript" && code?.libraries) || []).map((name) => {
    const isIt = (address: string): boolean =>
      world.contracts.at(address)?.name === name && transaction.input.includes(address.slice(2));
    const address = sent.flatMap((each) => each.trace.created).find(isIt);
    if (address === undefined) throw new Unwritable(`no transaction of its test deploys the library ${name}`);
    return [name, address];
  });
  const given = action.funds.flatMap(({ token, amount }) =>
    trace.loads.filter(
      (load) => load.address === token && load.word === BigInt(amount) && trace.paths.of(load).accounts[0] === sender,
    ),
  );
  const emptyBlocks =
    index === 0
      ? 0
      : Number(action.header.number) - Number(sent[index - 1].trace.machine.surroundings.block.number) - 1;
  const before = sent[index - 1]?.trace.machine.surroundings.block ?? action.header;
  const hasWaited = emptyBlocks > 0 || step.time - Number(before.timestamp) > 1;
  return {
    ...step,
    ...(emptyBlocks > 0 && { emptyBlocks }),
    ...(!sent[index].ok && { reverts: true }),
    isOfWitness: action.isOfWitness,
    lookups: lookups.before[index],
    preset: action.preset,
    hiddenInputs: [...action.inputs].filter(([handle]) => JSON.stringify(step).includes(digits(handle))),
    ...((hasWaited || [Op.TIMESTAMP, Op.NUMBER].some((op) => trace.machine.lookedAt.has(op))) && {
      block: Number(action.header.number),
    }),
    gifts: [...new Map(given.map(({ key, word }) => [key, word]))].map(([key, amount]) => ({
      variable: lookups.variableAt(key, index),
      amount,
    })),
    ...(!target && {
      deploys: { address: trace.created.at(-1)!, contract: code?.contract, libraries: Object.fromEntries(libraries) },
    }),
  };
}

/** A test for Hardhat has only its signers, and the project's artifacts. */
function requireSendable({ from, to, input }: Transaction, call: Call | undefined, sent: Execution[]): void {
  const isCreated = (address: string): boolean => sent.some(({ trace }) => trace.created.includes(address));
  const target = to?.toLowerCase();
  if (call === undefined && target !== undefined && input !== "0x") {
    throw new Unwritable(
      MOCK_PLACES.has(target) || isCreated(target)
        ? `it takes a call of ${shortAddress(target)} that is no function of the project's`
        : notDeployed(target),
    );
  }
  if (isCreated(from.toLowerCase()))
    throw new Unwritable("it takes a call that the test sent in the name of a contract");
  if (call !== undefined) requireWrappable(call);
}

/** `wrap` goes by the ABI alone, where the checker has also read what the source does with each parameter. */
function requireWrappable({ fn, to, args }: Call): void {
  if (!leavesOf(args).some(({ kind }) => kind === "input" || kind === "proof")) return;
  if (to === undefined) throw new Unwritable(`the constructor of ${fn.title} takes an encrypted input`);
  const kindsOf = (shapes: Shape[]): string => shapes.map(({ kind, parts }) => `${kind}(${kindsOf(parts)})`).join();
  if (kindsOf(shapesOf(fn.inputs as Parameter[])) !== kindsOf(fn.shapes))
    throw new Unwritable(
      `the ABI of ${fn.title} does not tell \`wrap\` which parameters are its inputs and their proof`,
    );
}

/** Finds the decryptions that its bytes are signatures of. One that a trial has spoiled counts if the value is wrong too. */
function withSignatures(call: Call, { trace }: Execution, { world }: Rehearsal): Call {
  const { state, chain, provenance } = world;
  const words = leavesOf(call.args).flatMap((leaf) => (leaf.kind === "word" ? leaf.word : []));
  const handles = [
    ...trace.decrypted,
    ...words,
    ...trace.loads.map(({ word }) => word),
    ...[...provenance.makers.keys()].reverse(),
  ];
  return mapLeaves(call, (leaf) => {
    if (leaf.kind !== "bytes" || leaf.hex.length !== SIGNATURE_DIGITS) return leaf;
    for (const handle of [...new Set(handles)].filter((each) => state.isHandle(each)).slice(0, MOST_SIGNED)) {
      const value = state.plaintextOf(handle)!;
      const hex = chain.signatures.ofDecryption(handle, value);
      if (hex === leaf.hex || (hex.slice(1) === leaf.hex.slice(1) && !words.includes(value)))
        return { kind: "signature", shape: leaf.shape, handle, value };
    }
    if (trace.decrypted.length > 0 && trace.refused.length === 0)
      throw new Unwritable(
        `${call.fn.title} is given a signature that is not the mocks' own for a handle's true value`,
      );
    return leaf;
  });
}

const SIGNATURE_DIGITS = 130;
/** Signing is slow, and the handles that a call has met come first. */
const MOST_SIGNED = 64;

/** Notes which ones the sender may not ask for, and which numbers are values that a random draw may change. */
function markDecryptions({ sender, arguments: args = [] }: Step, earlier: Execution[]): void {
  const partsOf = (arg: StepArgument): StepArgument[] => ("parts" in arg ? arg.parts.flatMap(partsOf) : [arg]);
  const leaves = args.flatMap(partsOf);
  const grants = earlier.flatMap(({ trace }) => trace.grants);
  for (const arg of leaves) {
    if (arg.kind !== "signature") continue;
    arg.isPrivate = !grants.some(
      ({ handle, kind, account }) =>
        handle === BigInt(arg.handle) && (kind === "public" || (kind === "lasting" && account === sender)),
    );
    const value = leaves.findLast(
      (each) => each.kind === "word" && each.type.includes("int") && each.word === arg.value,
    );
    if (value?.kind === "word" && hasDraw(earlier)) value.valueBehind = arg.handle;
  }
}
